// Finds implicit occluders in the octree skeleton (Wang and Chiang 2009, section 3.2.2).
#pragma once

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

} // namespace isoindex
