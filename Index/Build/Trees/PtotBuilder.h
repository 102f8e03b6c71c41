// Builds the persistent time-octree (Wang and Chiang 2009, section 3.1.2) by node copying.
//
// The paper sweeps over all endpoints at once, with the whole tree in memory. A node depends only
// on when its children's pointers change. So here each node is swept separately, from the leaves
// up, and passes its own changes to its parent. This streams, and gives the same versions.
#pragma once

#include "Index/Build/Trees/ChannelSeries.h"
#include "Kernels/Core/Progress.h"

namespace isoindex
{

/// The grid must have its octree.
PageRegion writePtot(const ChannelSeries& series, const Progress& progress);

} // namespace isoindex
