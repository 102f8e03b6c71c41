// Divides a structured grid into the slabs that the writer reads one at a time.
#pragma once

#include "Kernels/Core/BrickGrid.h"

#include <vector>

namespace isoindex
{

/// Returns boxes of bricks. Each has at most `mostSamples` samples, including its halo and `margin`
/// more layers, or else is a single brick. Whole planes are kept together if they fit, and
/// otherwise whole rows, because that is how files store them.
std::vector<Box> planSlabs(const BrickGrid& grid, std::int64_t margin, std::uint64_t mostSamples);

/// The samples that a box of bricks needs.
Box samplesOfSlab(const BrickGrid& grid, const Box& bricks);

} // namespace isoindex
