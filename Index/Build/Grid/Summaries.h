// What an index keeps of a meta-cell beside its values: its coarse levels and its skeleton.
#pragma once

#include "Kernels/Core/GridView.h"

#include <vector>

namespace isoindex
{

/// The values of `box` that a coarse level has, as a view of the slab.
GridView coarseLevelOf(const GridView& slab, const Box& box, int level);

/// The block of `SkeletonLayout`, in `buffer`. It means nothing where a value is NaN.
GridView skeletonOf(const GridView& slab, const Box& corners, std::vector<std::byte>& buffer);

} // namespace isoindex
