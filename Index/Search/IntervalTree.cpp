#include "Index/Search/IntervalTree.h"

#include "Index/Store/Error.h"

#include <algorithm>
#include <cmath>

namespace isoindex
{
namespace
{

using Node = IntervalTreeNode;

class Search
{
public:
  Search(PageReader& tree, double isovalue) : tree_(tree), isovalue_(isovalue) {}

  std::vector<MetaCellId> stab()
  {
    for (std::uint64_t page = tree_.pageCount() - 1;;)
    {
      const Node node = load(page);
      const int slab = slabOfIsovalue(node);
      reportNode(node, slab);
      page = node.slabs[slab].child;
      if (page == Node::noChild)
        return std::move(found_);
    }
  }

  /// Finds the intervals that start between the isovalue and `last`, and some that the isovalue
  /// stabs. Every interval is in exactly one left list or leaf.
  std::vector<MetaCellId> startingUpTo(double last)
  {
    const auto startsInTime = [&](const MetaInterval& interval) { return interval.low <= last; };
    std::vector<std::uint64_t> pages{tree_.pageCount() - 1};
    for (std::size_t next = 0; next < pages.size(); ++next)
    {
      if (pages.size() > tree_.pageCount())
        throw CorruptData("the interval tree has a node with two parents");
      const Node node = load(pages[next]);
      const auto lastSlab =
          std::ranges::count_if(node.boundaries, [&](double key) { return key <= last; });
      for (int slab = slabOfIsovalue(node); slab <= lastSlab; ++slab)
      {
        const Node::Slab& own = node.slabs[slab];
        report(own.left, Scan::Prefix, startsInTime);
        report(own.leaf, Scan::Whole,
               [&](const MetaInterval& interval)
               { return startsInTime(interval) && isovalue_ <= interval.high; });
        if (own.child != Node::noChild)
          pages.push_back(own.child);
      }
    }
    return std::move(found_);
  }

private:
  enum class Scan
  {
    Whole, ///< Reports all matching records.
    Prefix ///< Stops at the first record that does not match.
  };

  Node load(std::uint64_t page)
  {
    tree_.load(page, 1);
    const auto node = tree_.get<Node>(page);
    if (node.recordPages > page)
      throw CorruptData("the interval tree has a node among its lists");
    for (const Node::Slab& slab : node.slabs)
      if (slab.child != Node::noChild && slab.child >= page)
        throw CorruptData("the interval tree has a loop");
    records_ = node.recordPages * intervalsPerPage;
    return node;
  }

  int slabOfIsovalue(const Node& node) const
  {
    return static_cast<int>(
        std::ranges::count_if(node.boundaries, [&](double key) { return key < isovalue_; }));
  }

  void reportNode(const Node& node, int slab)
  {
    const Node::Slab& own = node.slabs[slab];
    const auto startsBelow = [&](const MetaInterval& interval) { return interval.low < isovalue_; };
    const auto endsAbove = [&](const MetaInterval& interval) { return isovalue_ <= interval.high; };
    if (own.leastLow < isovalue_)
      report(own.left, Scan::Prefix, startsBelow);
    if (isovalue_ <= own.greatestHigh)
      report(own.right, Scan::Prefix, endsAbove);
    for (int first = 1; first <= slab; ++first)
      for (int last = slab; last <= Node::slabCount - 2; ++last)
        report(node.multi[Node::multiSlab(first, last)], Scan::Whole,
               [](const MetaInterval&) { return true; });
    report(own.window, Scan::Whole,
           [&](const MetaInterval& slabs) { return slabs.low <= slab && slab <= slabs.high; });
    report(own.leaf, Scan::Whole,
           [&](const MetaInterval& interval)
           { return startsBelow(interval) && endsAbove(interval); });
  }

  template <typename Predicate>
  void report(const IntervalList& list, Scan scan, Predicate passes)
  {
    if (list.first > records_ || list.count > records_ - list.first ||
        found_.size() > records_) // No record is reported twice.
      throw CorruptData("the interval tree has a list that is out of place");

    // A prefix is read in runs that double in length, so at most half of the pages read are wasted.
    std::uint64_t run = scan == Scan::Whole ? PageReader::longestRun : 1;
    const std::uint64_t end = list.first + list.count;
    for (std::uint64_t record = list.first; record < end; ++record)
    {
      const std::uint64_t page = record / intervalsPerPage;
      if (!tree_.isLoaded(page))
      {
        tree_.load(page, std::min(run, (end - 1) / intervalsPerPage - page + 1));
        run = std::min(2 * run, PageReader::longestRun);
      }
      const auto interval = tree_.get<MetaInterval>(page, record % intervalsPerPage);
      if (passes(interval))
        found_.push_back(interval.id);
      else if (scan == Scan::Prefix)
        return;
    }
  }

  PageReader& tree_;
  double isovalue_;
  std::uint64_t records_ = 0;
  std::vector<MetaCellId> found_;
};

} // namespace

std::vector<MetaCellId> stabIntervalTree(PageReader& tree, double isovalue)
{
  if (std::isnan(isovalue))
    return {};
  std::vector<MetaCellId> ids = Search(tree, isovalue).stab();
  std::ranges::sort(ids);
  if (std::ranges::adjacent_find(ids) != ids.end())
    throw CorruptData("the interval tree lists a meta-cell twice");
  return ids;
}

std::vector<MetaCellId> meetIntervalTree(PageReader& tree, const ValueRange& range)
{
  if (range.isEmpty())
    return {};
  std::vector<MetaCellId> ids = Search(tree, range.low).startingUpTo(range.high);
  std::ranges::copy(Search(tree, range.low).stab(), std::back_inserter(ids));
  std::ranges::sort(ids);
  ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
  return ids;
}

} // namespace isoindex
