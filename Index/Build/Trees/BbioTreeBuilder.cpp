#include "Index/Build/Trees/BbioTreeBuilder.h"

#include "Index/Build/External/ExternalSort.h"

namespace isoindex
{
namespace
{

/// Flags a child's index as relative to its parent's page, until that page's position is known.
constexpr std::uint64_t inSamePage = std::uint64_t{1} << 63;

constexpr auto lowerLow = [](const MetaInterval& a, const MetaInterval& b)
{ return std::pair(a.low, a.id) < std::pair(b.low, b.id); };
constexpr auto higherHigh = [](const MetaInterval& a, const MetaInterval& b)
{ return std::pair(a.high, a.id) > std::pair(b.high, b.id); };

template <typename Less>
using IntervalSort = ExternalSort<MetaInterval, std::remove_const_t<Less>>;

} // namespace

std::uint64_t BbioTreeBuilder::add(Spool<MetaInterval>& intervals)
{
  IntervalSort<decltype(lowerLow)> sort(space_, memory_);
  intervals.drain([&](const MetaInterval& interval) { sort.add(interval); });
  Spool<MetaInterval> byLow(space_);
  sort.drain([&](const MetaInterval& interval) { byLow.add(interval); });
  return addPage(byLow);
}

void BbioTreeBuilder::write(const MetaInterval& interval)
{
  pages_.append(interval);
  ++records_;
}

/// The top levels of a subtree go into one page, which small subtrees share.
std::uint64_t BbioTreeBuilder::addPage(Spool<MetaInterval>& byLow)
{
  constexpr std::size_t perPage = recordsPerPage<BbioNode>;
  std::vector<BbioNode> page;
  if (addNode(byLow, 0, page) == BbioNode::none)
    return BbioNode::none;
  while (nodes_.size() % perPage + page.size() > perPage)
    nodes_.add({});
  const std::uint64_t first = nodes_.size();
  for (BbioNode& node : page)
    for (std::uint64_t* child : {&node.left, &node.right})
      *child = *child >= inSamePage ? first + (*child - inSamePage) : *child;
  nodes_.append(page);
  return nodes_.size();
}

std::uint64_t BbioTreeBuilder::addNode(Spool<MetaInterval>& byLow, int level,
                                       std::vector<BbioNode>& page)
{
  if (byLow.size() == 0)
    return BbioNode::none;
  if (level == BbioNode::levelsPerPage)
    return addPage(byLow);
  BbioNode node{std::numeric_limits<double>::quiet_NaN(), records_, byLow.size()};
  if (byLow.size() <= intervalsPerPage)
  {
    byLow.drain([&](const MetaInterval& interval) { write(interval); });
  }
  else
  {
    // With the median low end as the key, neither side gets more than half of the intervals.
    node.key = byLow.at(byLow.size() / 2).low;
    Spool<MetaInterval> left(space_);
    Spool<MetaInterval> right(space_);
    IntervalSort<decltype(higherHigh)> byHigh(space_, memory_);
    byLow.drain(
        [&](const MetaInterval& interval)
        {
          if (interval.high < node.key || node.key < interval.low)
            return (interval.high < node.key ? left : right).add(interval);
          write(interval);
          byHigh.add(interval);
        });
    node.count = records_ - node.firstRecord;
    byHigh.drain([&](const MetaInterval& interval) { write(interval); });
    node.left = addNode(left, level + 1, page);
    node.right = addNode(right, level + 1, page);
  }
  page.push_back(node);
  return inSamePage + page.size();
}

std::uint64_t BbioTreeBuilder::finish()
{
  const std::uint64_t first = pages_.endPage();
  nodes_.drain([&](const BbioNode& node) { pages_.append(node); });
  return first;
}

} // namespace isoindex
