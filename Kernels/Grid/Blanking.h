// Takes hidden cells, and cells with a NaN corner, out of a brick.
#pragma once

#include "Kernels/Grid/BrickShape.h"
#include "Kernels/Grid/BrickSource.h"

namespace isoindex
{

/// The brick's visible cells, and its edges that touch a visible cell. That cell may be a
/// neighbour's: the halo shows it, so both bricks agree on the edges that they share.
BrickMasks visibleMasks(const BrickShape& shape, const Box& halo, const GridFields& fields);

} // namespace isoindex
