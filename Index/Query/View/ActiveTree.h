// Builds bounding-box trees over a part's active meta-cells, for a view to traverse.
#pragma once

#include "Index/Query/Common/OpenIndex.h"
#include "Index/Query/Selection/PartSearch.h"
#include "Kernels/Visibility/FrontToBack.h"

namespace isoindex
{

/// Appends the nodes and returns the roots. There is one tree for each isovalue's active octree or,
/// if the structure has no octree, one over groups of consecutive ids. Each active meta-cell is one
/// leaf, whose item is `firstItem` plus its index in the active list. `bounds` is in the same
/// order. Throws Error.
std::vector<std::size_t> addActiveTrees(OpenIndex& index, const PartSearch& found,
                                        std::span<const double> isovalues,
                                        std::span<const Bounds> bounds, std::size_t firstItem,
                                        std::vector<BoxNode>& nodes);

} // namespace isoindex
