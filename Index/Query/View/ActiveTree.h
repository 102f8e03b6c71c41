// A part's active meta-cells as trees of boxes, for a view to walk.
#pragma once

#include "Index/Query/Common/OpenIndex.h"
#include "Index/Query/Selection/PartSearch.h"
#include "Kernels/Visibility/FrontToBack.h"

namespace isoindex
{

/// Appends the nodes and gives the roots: the active octree of each isovalue or, where the
/// structure has none, groups of neighbouring ids. Each active meta-cell is one leaf, whose item is
/// `firstItem` plus its place in the list. `bounds` are in that order too. Throws Error.
std::vector<std::size_t> addActiveTrees(OpenIndex& index, const PartSearch& found,
                                        std::span<const double> isovalues,
                                        std::span<const Bounds> bounds, std::size_t firstItem,
                                        std::vector<BoxNode>& nodes);

} // namespace isoindex
