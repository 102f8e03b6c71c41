#include "Index/Build/Trees/TimeTreeBuilder.h"

#include "Index/Build/Trees/BbioTreeBuilder.h"
#include "Index/Search/TimeTree.h"

#include <cmath>

namespace isoindex
{
namespace
{

/// Sorted and disjoint.
using Ranges = std::vector<ValueRange>;

/// An interval that grows by some fraction of its length is found for that fraction more isovalues.
/// So this default costs the same for any scale of data and any meta-cell size.
double defaultThreshold(const ChannelSeries& series)
{
  double mean = 0;
  double count = 0;
  for (std::size_t slot = 0; slot < series.drafts.size(); ++slot)
    series.read(slot).forEach(
        [&](const MetaInterval& interval)
        {
          if (const double length = interval.high - interval.low;
              length > 0 && std::isfinite(length))
            mean += (length - mean) / ++count;
        });
  return mean / 4;
}

/// Compares the Manhattan distance of their super-intervals with the threshold.
bool areClose(const Ranges& a, const Ranges& b, double threshold)
{
  if (a.empty() || b.empty())
    return a.empty() && b.empty();
  const auto distance = [](double x, double y) { return x == y ? 0 : std::abs(x - y); };
  return distance(a.front().low, b.front().low) + distance(a.back().high, b.back().high) <=
         threshold;
}

/// The union keeps the gaps that both have.
void unite(const Ranges& a, const Ranges& b, Ranges& result)
{
  result.clear();
  for (auto left = a.begin(), right = b.begin(); left != a.end() || right != b.end();)
  {
    const ValueRange& next =
        right == b.end() || (left != a.end() && left->low < right->low) ? *left++ : *right++;
    if (!result.empty() && next.low <= result.back().high)
      result.back().include(next);
    else
      result.push_back(next);
  }
}

class TimeTreeBuilder
{
public:
  TimeTreeBuilder(const ChannelSeries& series, double threshold)
      : series_(series), threshold_(threshold)
  {
    addNode(0, series.drafts.size());
    readers_.reserve(series.drafts.size());
    for (std::size_t slot = 0; slot < series.drafts.size(); ++slot)
      readers_.push_back(series.read(slot, 1));
  }

  void collapseAll(const Progress& progress)
  {
    const std::uint64_t count = series_.grid.metaCellCount();
    for (MetaCellId id = 0; id < count; ++id)
    {
      progress(static_cast<double>(id) / static_cast<double>(count));
      if (collapse(0, id))
        assign(0, id);
    }
    readers_.clear();
  }

  WrittenTimeTree write(const Progress& progress)
  {
    std::vector<std::size_t> order;
    layOut(0, std::bit_width(series_.drafts.size() - 1) + 1, order);
    std::vector<std::uint16_t> places(nodes_.size());
    for (std::size_t place = 0; place < order.size(); ++place)
      places[order[place]] = static_cast<std::uint16_t>(place);

    BuildContext& context = series_.context;
    PageWriter pages = context.pages.region();
    BbioTreeBuilder trees(pages, context.scratch, context.budget.tree);
    WrittenTimeTree written;
    std::vector<TimeTreeNode> stored;
    for (const std::size_t number : order)
    {
      progress(static_cast<double>(stored.size()) / static_cast<double>(order.size()));
      Node& node = nodes_[number];
      written.intervals += node.buffer.size();
      stored.push_back({trees.add(node.buffer),
                        static_cast<std::uint32_t>(node.middle),
                        {places[node.children[0]], places[node.children[1]]}});
    }
    TimeTreeTrailer trailer;
    trailer.bbioNodePage = trees.finish();
    trailer.timeNodePage = pages.endPage();
    for (const TimeTreeNode& node : stored)
      pages.append(node);
    pages.endPage();
    pages.append(trailer);
    written.tree = pages.finish();
    return written;
  }

private:
  struct Node
  {
    Spool<MetaInterval>
        buffer;             ///< The intervals assigned to this node. One page of them is in memory.
    std::size_t middle = 0; ///< A leaf's slot, or else the right child's first.
    std::array<std::size_t, 2> children{};
    Ranges deposited{};

    bool isLeaf() const { return children[0] == 0; }
  };

  std::size_t addNode(std::size_t first, std::size_t end)
  {
    const std::size_t number = nodes_.size();
    const std::size_t middle = (first + end) / 2;
    nodes_.push_back({Spool<MetaInterval>(series_.buffers), middle});
    if (end - first > 1)
    {
      const std::array children{addNode(first, middle), addNode(middle, end)};
      nodes_[number].children = children;
    }
    return number;
  }

  /// Returns whether the meta-cell's intervals over the node's span collapsed into one set, which
  /// is then deposited at the node. Otherwise they have been assigned to its descendants.
  bool collapse(std::size_t number, MetaCellId id)
  {
    Node& node = nodes_[number];
    if (node.isLeaf())
    {
      node.deposited.clear();
      for (DraftReader& reader = readers_[node.middle]; reader.current().id == id; reader.advance())
        node.deposited.push_back({reader.current().low, reader.current().high});
      return true;
    }
    const auto [left, right] = node.children;
    const bool leftIsOne = collapse(left, id);
    const bool rightIsOne = collapse(right, id);
    if (leftIsOne && rightIsOne &&
        areClose(nodes_[left].deposited, nodes_[right].deposited, threshold_))
    {
      unite(nodes_[left].deposited, nodes_[right].deposited, node.deposited);
      return true;
    }
    if (leftIsOne)
      assign(left, id);
    if (rightIsOne)
      assign(right, id);
    return false;
  }

  void assign(std::size_t number, MetaCellId id)
  {
    for (Node& node = nodes_[number]; const ValueRange& interval : node.deposited)
      node.buffer.add({interval.low, interval.high, id});
  }

  void collectAt(std::size_t number, int depth, std::vector<std::size_t>& found) const
  {
    if (depth == 0)
      found.push_back(number);
    else if (!nodes_[number].isLeaf())
      for (const std::size_t child : nodes_[number].children)
        collectAt(child, depth - 1, found);
  }

  /// The van Emde Boas layout: the top half of the levels, and then each subtree below,
  /// recursively.
  void layOut(std::size_t number, int height, std::vector<std::size_t>& order) const
  {
    if (height == 1)
      return order.push_back(number);
    layOut(number, height / 2, order);
    std::vector<std::size_t> below;
    collectAt(number, height / 2, below);
    for (const std::size_t root : below)
      layOut(root, height - height / 2, order);
  }

  const ChannelSeries& series_;
  double threshold_;
  std::vector<Node> nodes_; ///< The root first.
  std::vector<DraftReader> readers_;
};

} // namespace

WrittenTimeTree writeTimeTree(const ChannelSeries& series, double threshold,
                              const Progress& progress)
{
  TimeTreeBuilder builder(series, threshold < 0 ? defaultThreshold(series) : threshold);
  builder.collapseAll(subProgress(progress, 0, 0.5));
  return builder.write(subProgress(progress, 0.5, 1));
}

} // namespace isoindex
