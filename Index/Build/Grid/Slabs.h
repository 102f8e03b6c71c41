// Cuts an image into the pieces that the writer pulls from upstream, one at a time.
#pragma once

#include "Kernels/Core/BrickGrid.h"

#include <vector>

namespace isoindex
{

/// Boxes of bricks, each with at most `mostSamples` samples with its halo and `margin` more
/// layers, or else one brick. Whole planes are kept together where they fit, and else whole rows,
/// because files store them so.
std::vector<Box> planSlabs(const BrickGrid& grid, std::int64_t margin, std::uint64_t mostSamples);

/// The samples that a box of bricks needs.
Box samplesOfSlab(const BrickGrid& grid, const Box& bricks);

} // namespace isoindex
