// Partitions a mesh's points into clusters of equal size (Chiang 2003, section 3.3).
//
// The paper sorts by x, y and z in turn and cuts k times each. Here each cut is across the longest
// side, which keeps clusters compact in a flat or long mesh, and numbers them along a space-filling
// curve. Points are sorted externally until a subset fits in memory.
#pragma once

#include "Index/Build/External/Spool.h"
#include "Kernels/Mesh/MeshSource.h"

namespace isoindex
{

/// The cluster of each point, in the order of the points.
Spool<std::uint32_t> partitionPoints(const MeshSource& mesh, std::uint32_t clusters,
                                     ScratchSpace& space, std::size_t memory);

} // namespace isoindex
