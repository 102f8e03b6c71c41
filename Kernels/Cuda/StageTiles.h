// Puts into a batch only those tiles of a brick that the device does not hold yet.
#pragma once

#include "Kernels/Cuda/Batching.h"

namespace isoindex
{

/// Sets the brick's `values` and `tiles`, except `tiles.sides`. Returns false if the device has no
/// room.
bool stageTiles(const GridView& values, const TileBins& bins, ResidentBlocks& resident,
                Staging& staging, StagedBrick& brick);

/// Returns the offset for `StagedTiles::sides`.
std::size_t stageSides(const TileBins& bins, double isovalue, Staging& staging);

} // namespace isoindex
