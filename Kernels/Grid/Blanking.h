// Masks out a brick's hidden cells, and its cells with a NaN corner.
#pragma once

#include "Kernels/Grid/BrickShape.h"
#include "Kernels/Grid/BrickSource.h"

namespace isoindex
{

/// Returns the brick's visible cells, and its edges that touch a visible cell. That cell may lie in
/// the halo, so neighbouring bricks agree on the edges that they share.
BrickMasks visibleMasks(const BrickShape& shape, const Box& halo, const GridFields& fields);

} // namespace isoindex
