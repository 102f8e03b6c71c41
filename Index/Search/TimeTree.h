// The time tree (Chiang 2003, sections 3.1 and 3.2): a binary tree over the steps, with a BBIO tree
// at each node for the meta-intervals that were collapsed over its span.
//
// Its region has the lists of all BBIO trees, their nodes, the time tree's own nodes in the
// cache-oblivious order with the root first, and then a page with a `TimeTreeTrailer`.
#pragma once

#include "Index/Search/BbioTree.h"

namespace isoindex
{

struct TimeTreeNode
{
  std::uint64_t bbioRoot = BbioNode::none;
  std::uint32_t firstOfRight = 0;          ///< The first slot that the right child covers.
  std::array<std::uint16_t, 2> children{}; ///< Offsets from this node. Zero in a leaf.
};

struct TimeTreeTrailer
{
  std::uint64_t bbioNodePage = 0;
  std::uint64_t timeNodePage = 0;
};

/// Returns the ids of the matching meta-intervals at that slot, and possibly others. Throws
/// CorruptData.
std::vector<MetaCellId> searchTimeTree(PageCache& cache, const DataFile& file,
                                       const PageRegion& tree, std::uint64_t slot,
                                       const IntervalQuery& query);

} // namespace isoindex
