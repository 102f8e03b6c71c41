// Samples a meta-cell's edges or cells, to estimate the size of the surface at any isovalue.
#pragma once

#include "Kernels/Core/Bounds.h"
#include "Kernels/Core/Cells.h"
#include "Kernels/Core/GridView.h"

namespace isoindex
{

/// Every isovalue in `range` gives about this many triangles, or lines for flat cells.
struct Crossing
{
  ValueRange range;
  float triangles = 0;
};

/// Follows `lines` lines of edges along each axis. The seed chooses them.
std::vector<Crossing> sampleCrossings(const GridView& values, const Box& corners,
                                      std::int64_t lines, std::uint64_t seed);

/// Takes one cell in about `stride`. The cells' ids must be 16 bits wide and within the values.
std::vector<Crossing> sampleCrossings(const ArrayView& values, const Cells& cells,
                                      std::int64_t stride, std::uint64_t seed);

} // namespace isoindex
