// Builds the T-BON (Sutton and Hansen 2000, sections 3.1 and 3.4) as a stream, so that neither its
// shape nor a step's extreme values need fit in memory.
#pragma once

#include "Index/Build/Trees/ChannelSeries.h"
#include "Index/Search/Tbon.h"

namespace isoindex
{

/// The shape. A node of a mesh is subdivided while it has more than `threshold` meta-cells.
PageRegion writeOctree(BuildContext& context, const Grid& grid, const Placement& placement,
                       std::int64_t threshold);

/// A grid's shape, with one step's meta-intervals in the order in which a walk meets their
/// meta-cells, depth first. Everything here throws Damage.
class OctreeWalk
{
public:
  OctreeWalk(const ChannelSeries& series, std::size_t slot);
  OctreeWalk(const OctreeWalk&) = delete;
  OctreeWalk& operator=(const OctreeWalk&) = delete;
  ~OctreeWalk();

  TbonNode node(std::uint64_t number) { return shape_[number]; }

  /// Gives the intervals of the meta-cell that the walk has come to.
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

/// The grid must have its shape.
PageRegion writeExtremes(const ChannelSeries& series, std::size_t slot);

} // namespace isoindex
