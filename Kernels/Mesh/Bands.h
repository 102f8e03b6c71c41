// Classifies a mesh's points against all isovalues at once, so that the cells are visited once.
#pragma once

#include "Kernels/Core/ArrayView.h"

#include <vector>

namespace isoindex
{

/// A point's band is the number of isovalues that are at most its value. The point is inside sorted
/// isovalue n if its band exceeds n, and a cell is crossed if its points' bands differ.
using Band = std::uint16_t;
constexpr Band bandOfNan = 0xffff;

/// Ascending and without NaN. Throws std::length_error if they are too many for a `Band`.
std::vector<double> sortedIsovalues(std::vector<double> isovalues);

/// It compares exactly for every type.
void classifyPoints(const ArrayView& values, std::int64_t count, std::span<const double> sorted,
                    Band* bands);

} // namespace isoindex
