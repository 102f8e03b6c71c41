// Builds the T-BON (Sutton and Hansen 2000, sections 3.1 and 3.4) as a stream, so that neither its
// shape nor a step's extreme values need fit in memory.
#pragma once

#include "Index/Build/Trees/ChannelSeries.h"
#include "Index/Search/Tbon.h"

namespace isoindex
{

/// Writes the octree's shape. In a mesh, a node is subdivided while it has more than `threshold`
/// meta-cells.
PageRegion writeOctree(BuildContext& context, const Grid& grid, const Placement& placement,
                       std::int64_t threshold);

/// A grid's octree together with one step's meta-intervals, in depth-first order. All members throw
/// CorruptData.
class OctreeWalk
{
public:
  OctreeWalk(const ChannelSeries& series, std::size_t slot);
  OctreeWalk(const OctreeWalk&) = delete;
  OctreeWalk& operator=(const OctreeWalk&) = delete;
  ~OctreeWalk();

  TbonNode node(std::uint64_t number) { return shape_[number]; }

  /// Calls `function` with each interval of the meta-cell that the walk has reached.
  template <typename Function>
  void take(const TbonNode& metaCell, Function&& function)
  {
    for (; next_ != nullptr && next_->id == metaCell.first; next_ = intervals_.take())
      function(ValueRange{next_->low, next_->high});
  }

private:
  void orderByNode(const ChannelSeries& series, DraftReader draft);

  PageCache cache_;
  Records<TbonNode> shape_;
  Spool<MetaInterval> intervals_;
  const MetaInterval* next_ = nullptr;
};

/// Writes the value range of each node. The grid's octree must be written first.
PageRegion writeExtremes(const ChannelSeries& series, std::size_t slot);

} // namespace isoindex
