// Builds the time tree (Chiang 2003, section 3.2): meta-interval collapsing, the buffer technique
// and the cache-oblivious layout.
#pragma once

#include "Index/Build/Trees/ChannelSeries.h"
#include "Kernels/Core/Progress.h"

namespace isoindex
{

struct WrittenTimeTree
{
  PageRegion tree;
  std::uint64_t intervals = 0; ///< The number left after collapsing.
};

/// `threshold` is the Manhattan distance within which meta-intervals collapse. A negative one
/// stands for a quarter of their mean length.
WrittenTimeTree writeTimeTree(const ChannelSeries& series, double threshold,
                              const Progress& progress);

} // namespace isoindex
