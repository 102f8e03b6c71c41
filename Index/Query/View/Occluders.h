// Finds implicit occluders in the octree skeleton (Wang and Chiang 2009, section 3.2.2).
#pragma once

#include "Index/Query/Selection/PartSearch.h"
#include "Index/Search/SearchStructure.h"
#include "Kernels/Visibility/View.h"

namespace isoindex
{

/// Boxes in the view that no near plane cuts, and whose values all lie on one side of an isovalue.
struct Occluders
{
  std::vector<Bounds> below;
  std::vector<Bounds> above;
};

/// Occluders are valid only if every straight line between a box below and a box above meets the
/// surface. That needs a box-shaped volume with no hidden cells and only finite values. Otherwise
/// the result is empty. Throws Error.
Occluders findOccluders(SearchStructure& search, const Store& store, const ChannelId& channel,
                        double isovalue, const std::optional<Bounds>& region, const View& view);

/// What the stored skeleton says of a part's active meta-cells.
struct FineSkeleton
{
  /// For each of them, boxes that contain all of its surface. None if the channel has no skeleton.
  std::vector<std::vector<Bounds>> crossed;
  std::uint64_t bytesRead = 0;
};

/// Also adds the boxes within those meta-cells to `occluders`, which has an entry for each
/// isovalue. Throws Error.
FineSkeleton readFineSkeleton(Store& store, const PartSearch& found,
                              std::span<const double> isovalues,
                              const std::optional<Bounds>& region, const View& view,
                              std::span<Occluders> occluders);

} // namespace isoindex
