// Classifies a mesh's points against all isovalues at once, so that the cells are visited once.
#pragma once

#include "Kernels/Core/ArrayView.h"

#include <vector>

namespace isoindex
{

/// The number of isovalues that a point's value reaches. So the point is inside isovalue n of the
/// sorted list if its band exceeds n, and a cell is crossed if its points' bands differ.
using Band = std::uint16_t;
constexpr Band bandOfNan = 0xffff;

/// Ascending and without NaN. Throws std::length_error if they are too many for a `Band`.
std::vector<double> sortedIsovalues(std::vector<double> isovalues);

/// It compares exactly for every type.
void classifyPoints(const ArrayView& values, std::int64_t count, std::span<const double> sorted,
                    Band* bands);

} // namespace isoindex
