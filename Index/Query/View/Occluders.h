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

/// There are none unless every straight line between two such boxes meets the surface. That takes a
/// volume that is a box itself, with no hidden cell and only finite values. Throws Error.
Occluders findOccluders(SearchStructure& search, const Store& store, const ChannelId& channel,
                        double isovalue, const std::optional<Bounds>& region, const View& view);

} // namespace isoindex
