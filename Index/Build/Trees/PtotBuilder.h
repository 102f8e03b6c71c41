// Builds the persistent time-octree (Wang and Chiang 2009, section 3.1.2) by node copying.
//
// The paper sweeps over all endpoints at once, and holds the whole tree in memory. A node depends
// only on when its children's pointers change, so here each node is swept on its own, from the
// leaves up, and hands its own changes to its parent. That makes the same versions as a stream.
#pragma once

#include "Index/Build/Trees/ChannelSeries.h"
#include "Kernels/Core/Progress.h"

namespace isoindex
{

/// The grid must have its octree.
PageRegion writePtot(const ChannelSeries& series, const Progress& progress);

} // namespace isoindex
