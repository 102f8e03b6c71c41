#include "Index/Search/BbioTree.h"

#include <cmath>

namespace isoindex
{

void BbioTrees::find(std::uint64_t root, const IntervalQuery& query, std::vector<MetaCellId>& ids)
{
  // A valid tree has each record once, so a search that visits more has met a cycle.
  std::uint64_t allowance = lists.capacity() + nodes.capacity();
  const auto spend = [&]
  {
    if (allowance-- == 0)
      throw CorruptData("its tree has a loop");
  };
  const auto scan = [&](std::uint64_t first, std::uint64_t count, bool byLow)
  {
    constexpr std::uint64_t ahead = 4 * intervalsPerPage;
    for (std::uint64_t i = 0; i < count; ++i, spend())
    {
      if (i % ahead == intervalsPerPage)
        lists.expect(first + i, std::min(count - i, 2 * ahead));
      const MetaInterval interval = lists[first + i];
      if (byLow ? !query.acceptsLow(interval.low) : !query.acceptsHigh(interval.high))
        return;
      if (query.accepts({interval.low, interval.high}))
        ids.push_back(interval.id);
    }
  };

  for (std::vector<std::uint64_t> open{root}; !open.empty();)
  {
    const std::uint64_t number = open.back();
    open.pop_back();
    if (number == BbioNode::none)
      continue;
    spend();
    const BbioNode node = nodes[number - 1];
    const bool byLow = std::isnan(node.key) || query.acceptsHigh(node.key);
    scan(node.firstRecord + (byLow ? 0 : node.count), node.count, byLow);
    if (byLow)
      open.push_back(node.left);
    if (query.acceptsLow(node.key))
      open.push_back(node.right);
  }
}

} // namespace isoindex
