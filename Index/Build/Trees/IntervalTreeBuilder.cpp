#include "Index/Build/Trees/IntervalTreeBuilder.h"

#include <limits>

namespace isoindex
{
namespace
{

using Node = IntervalTreeNode;
using Intervals = Spool<MetaInterval>;
constexpr int slabCount = Node::slabCount;

struct ByDescendingHigh
{
  bool operator()(const MetaInterval& a, const MetaInterval& b) const
  {
    return Endpoint{b.high, b.id} < Endpoint{a.high, a.id};
  }
};

/// Divides a range of the sorted endpoints evenly into slabs.
class Slabs
{
public:
  Slabs(const Spool<Endpoint>& endpoints, std::uint64_t first, std::uint64_t end)
      : first_(first), count_(end - first)
  {
    for (int slab = 1; slab < slabCount; ++slab)
      boundaries_[slab - 1] =
          count_ > 0 ? endpoints.at(start(slab)) : Endpoint{std::numeric_limits<double>::max(), 0};
  }

  std::uint64_t start(int slab) const { return first_ + count_ * slab / slabCount; }
  double boundary(int index) const { return boundaries_[index].value; }

  /// A boundary lies in the slab that it starts.
  int of(const Endpoint& endpoint) const
  {
    return static_cast<int>(std::upper_bound(boundaries_.begin(), boundaries_.end(), endpoint) -
                            boundaries_.begin());
  }

private:
  std::uint64_t first_;
  std::uint64_t count_;
  std::array<Endpoint, slabCount - 1> boundaries_;
};

class TreeWriter
{
public:
  TreeWriter(ScratchSpace& space, std::size_t sortMemory, const Spool<Endpoint>& endpoints,
             PageWriter& pages)
      : space_(space), sortMemory_(sortMemory), endpoints_(endpoints), pages_(pages), nodes_(space)
  {
  }

  /// `intervals` ascend by low, and have their endpoints between `first` and `end`. Returns the
  /// node's number, counted from one.
  std::uint64_t addNode(Intervals& intervals, std::uint64_t first, std::uint64_t end)
  {
    const Slabs slabs(endpoints_, first, end);
    const auto node = std::make_unique<Node>();
    for (int index = 0; index + 1 < slabCount; ++index)
      node->boundaries[index] = slabs.boundary(index);

    std::vector<Intervals> children = onePerSlab();
    distribute(slabs, intervals, children, *node);
    for (int slab = 0; slab < slabCount; ++slab)
    {
      if (children[slab].size() > intervalsPerPage)
        node->slabs[slab].child = addNode(children[slab], slabs.start(slab), slabs.start(slab + 1));
      else
        node->slabs[slab].leaf = writeList(children[slab]);
    }
    nodes_.add(*node);
    return nodes_.size();
  }

  /// The nodes' page numbers are known only now that all lists are written.
  void writeNodes()
  {
    const std::uint64_t recordPages = pages_.endPage();
    nodes_.drain(
        [&](Node node)
        {
          node.recordPages = recordPages;
          for (Node::Slab& slab : node.slabs)
            if (slab.child != Node::noChild)
              slab.child += recordPages - 1;
          pages_.append(node);
        });
  }

private:
  std::vector<Intervals> onePerSlab() { return {slabCount, Intervals(space_)}; }

  void writeRecord(const MetaInterval& interval, IntervalList& list)
  {
    if (list.count++ == 0)
      list.first = records_;
    pages_.append(interval);
    ++records_;
  }

  IntervalList writeList(Intervals& intervals)
  {
    IntervalList list;
    intervals.drain([&](const MetaInterval& interval) { writeRecord(interval, list); });
    return list;
  }

  /// Puts the intervals that cross a slab boundary in this node's lists, and passes the rest to the
  /// children.
  void distribute(const Slabs& slabs, Intervals& intervals, std::vector<Intervals>& children,
                  Node& node)
  {
    std::vector<Intervals> lefts = onePerSlab();
    std::vector<Intervals> rights = onePerSlab();
    intervals.drain(
        [&](const MetaInterval& interval)
        {
          const int left = slabs.of({interval.low, interval.id});
          const int right = slabs.of({interval.high, interval.id});
          (left == right ? children : lefts)[left].add(interval);
          if (left != right)
            rights[right].add(interval);
        });

    std::vector<MetaInterval> ofShortLists;
    for (int slab = 0; slab < slabCount; ++slab)
    {
      writeLeftAndMultiLists(slabs, slab, lefts[slab], node, ofShortLists);
      writeRightList(rights[slab], node.slabs[slab]);
    }
    writeWindows(ofShortLists, node);
  }

  /// All multi-lists that start after one slab come from its left list (section 3.1).
  void writeLeftAndMultiLists(const Slabs& slabs, int slab, Intervals& left, Node& node,
                              std::vector<MetaInterval>& ofShortLists)
  {
    Node::Slab& own = node.slabs[slab];
    std::vector<Intervals> byLastSpanned = onePerSlab();
    left.drain(
        [&](const MetaInterval& interval)
        {
          if (own.left.count == 0)
            own.leastLow = interval.low;
          writeRecord(interval, own.left);
          const int last = slabs.of({interval.high, interval.id}) - 1;
          if (last > slab)
            byLastSpanned[last].add(interval);
        });
    for (int last = slab + 1; last <= slabCount - 2; ++last)
    {
      Intervals& multi = byLastSpanned[last];
      if (multi.size() >= Node::longList)
        node.multi[Node::multiSlab(slab + 1, last)] = writeList(multi);
      else
        multi.drain(
            [&](const MetaInterval& interval) {
              ofShortLists.push_back({slab + 1.0, static_cast<double>(last), interval.id});
            });
    }
  }

  void writeRightList(Intervals& right, Node::Slab& own)
  {
    ExternalSort<MetaInterval, ByDescendingHigh> sorted(space_, sortMemory_);
    right.drain([&](const MetaInterval& interval) { sorted.add(interval); });
    sorted.drain(
        [&](const MetaInterval& interval)
        {
          if (own.right.count == 0)
            own.greatestHigh = interval.high;
          writeRecord(interval, own.right);
        });
  }

  /// A window is extended slab by slab until it would be twice as long as the answer for one of its
  /// slabs. Over half of its intervals then start or end in it or just after it, so the windows
  /// take O(n) space in total.
  void writeWindows(const std::vector<MetaInterval>& intervals, Node& node)
  {
    const auto meets = [](int first, int last)
    { return [=](const MetaInterval& slabs) { return slabs.low <= last && first <= slabs.high; }; };
    const auto count = [&](int first, int last)
    { return static_cast<std::size_t>(std::ranges::count_if(intervals, meets(first, last))); };

    for (int first = 1, last = 1; first <= slabCount - 2; first = ++last)
    {
      for (std::size_t fewest = count(first, first); last < slabCount - 2; ++last)
      {
        fewest = std::min(fewest, count(last + 1, last + 1));
        if (count(first, last + 1) > std::max(2 * fewest, intervalsPerPage))
          break;
      }
      IntervalList window;
      for (const MetaInterval& slabs : intervals)
        if (meets(first, last)(slabs))
          writeRecord(slabs, window);
      for (int slab = first; slab <= last; ++slab)
        node.slabs[slab].window = window;
    }
  }

  ScratchSpace& space_;
  std::size_t sortMemory_;
  const Spool<Endpoint>& endpoints_;
  PageWriter& pages_;
  Spool<Node> nodes_;
  std::uint64_t records_ = 0;
};

} // namespace

IntervalTreeBuilder::IntervalTreeBuilder(ScratchSpace& space, std::size_t memory)
    : space_(space), sortMemory_(memory / 3), endpoints_(space, sortMemory_),
      intervals_(space, sortMemory_)
{
}

void IntervalTreeBuilder::add(const MetaInterval& interval)
{
  if (!(interval.low <= interval.high))
    return;
  endpoints_.add({interval.low, interval.id});
  endpoints_.add({interval.high, interval.id});
  intervals_.add(interval);
}

PageRegion IntervalTreeBuilder::write(PageWriter pages)
{
  Spool<Endpoint> endpoints(space_);
  endpoints_.drain([&](const Endpoint& endpoint) { endpoints.add(endpoint); });
  Intervals intervals(space_);
  intervals_.drain([&](const MetaInterval& interval) { intervals.add(interval); });

  TreeWriter writer(space_, sortMemory_, endpoints, pages);
  writer.addNode(intervals, 0, endpoints.size());
  writer.writeNodes();
  endpoints.drain([](const Endpoint&) {}); // Releases its scratch space.
  return pages.finish();
}

} // namespace isoindex
