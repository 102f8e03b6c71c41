// The BBIO tree (Chiang, Silva and Schroeder 1998): a binary interval tree with left and right
// lists, whose nodes are packed into pages by subtree. Any number of trees share two arrays.
#pragma once

#include "Index/Search/IntervalQuery.h"
#include "Index/Search/MetaInterval.h"
#include "Index/Store/PageCache.h"

namespace isoindex
{

struct BbioNode
{
  /// A link is a node's index plus one, or `none`. Children are stored before their parent.
  static constexpr std::uint64_t none = 0;

  /// The levels of a subtree that fits in a page.
  static constexpr int levelsPerPage = 6;

  /// A node holds the intervals that contain its key, as a left list by ascending low and then a
  /// right list by descending high. A leaf has a NaN key, and only a left list.
  double key = 0;
  std::uint64_t firstRecord = 0;
  std::uint64_t count = 0;
  std::uint64_t left = none;
  std::uint64_t right = none;
};
static_assert((1U << BbioNode::levelsPerPage) - 1 <= recordsPerPage<BbioNode>);

struct BbioTrees
{
  Records<MetaInterval> lists;
  Records<BbioNode> nodes;

  /// Appends the id of each interval that matches the query. Throws CorruptData.
  void find(std::uint64_t root, const IntervalQuery& query, std::vector<MetaCellId>& ids);
};

} // namespace isoindex
