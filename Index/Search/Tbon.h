// The temporal branch-on-need octree (Sutton and Hansen 2000, section 3). Its shape is shared by
// all steps, and each step stores the nodes' extreme values. It also serves as the PTOT's octree
// skeleton (Wang and Chiang 2009, section 3.2.2).
//
// The shape starts with the root. Groups of siblings follow, each after its descendants, so that a
// page holds neighbours. A step stores a `ValueRange` for each node and then, from the next page
// on, the gaps between each meta-cell's meta-intervals.
#pragma once

#include "Index/Search/IntervalQuery.h"
#include "Index/Search/Octree.h"
#include "Index/Store/PageCache.h"

namespace isoindex
{

struct TbonNode
{
  std::uint64_t key = 0;
  std::uint64_t first = 0;    ///< The first child, or a meta-cell's id.
  std::uint32_t children = 0; ///< Zero for a meta-cell.
  std::uint32_t level = 0;

  Octant octant() const { return {key, level}; }
};

/// A gap between two meta-intervals of a meta-cell. Gaps are sorted by node and then by value.
struct TbonGap
{
  std::uint64_t node = 0; ///< Never the root, so zero is padding.
  double from = 0;
  double to = 0;
};

/// One channel at one step. All members throw CorruptData.
class Tbon
{
public:
  static constexpr std::uint64_t root = 0;

  Tbon(PageCache& cache, const DataFile& shapeFile, const PageRegion& shape,
       const DataFile& extremesFile, const PageRegion& extremes);

  /// The root's children are the last group.
  static std::uint64_t nodeCount(const TbonNode& top) { return top.first + top.children; }

  TbonNode node(std::uint64_t number) { return shape_[number]; }
  ValueRange range(std::uint64_t number) { return extremes_[number]; }

  /// The result may have inner nodes without children, where the query falls between the children's
  /// ranges.
  ActiveOctree search(const IntervalQuery& query);

private:
  bool liesInGap(std::uint64_t number, const IntervalQuery& query);

  Records<TbonNode> shape_;
  Records<ValueRange> extremes_;
  Records<TbonGap> gaps_;
};

} // namespace isoindex
