#include "Index/Build/Trees/TbonBuilder.h"

#include "Index/Build/External/ExternalSort.h"
#include "Index/Store/AmrTables.h"
#include "Index/Store/MetaCellOrder.h"

#include <cmath>

namespace isoindex
{
namespace
{

/// Enough for the pages on the way from a root to a leaf.
constexpr std::size_t walkCacheBytes = 32 * pageSize;

struct Keyed
{
  std::uint64_t key = 0;
  MetaCellId id = 0;

  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 takes the implied 0 for a pointer.
  auto operator<=>(const Keyed&) const = default;
};

/// The ids of a grid's meta-cells follow the Morton curve already.
void keysOfGrid(const Grid& grid, Spool<Keyed>& keys)
{
  const Index3 counts = grid.bricks().counts();
  const int bits = std::bit_width(static_cast<std::uint64_t>(std::ranges::max(counts) - 1));
  const int shift = std::max(bits - Octant::levels, 0);
  MetaCellWalk walk(counts, {{}, counts});
  while (const std::optional<PlacedMetaCell> place = walk.next())
  {
    const auto [x, y, z] = place->position;
    keys.add({Octant::keyOf({x >> shift, y >> shift, z >> shift}), place->id});
  }
}

/// `sideOf(id, axis)` is the extent of a meta-cell along an axis.
template <typename SideOf>
void keysByPosition(BuildContext& context, const Grid& grid, const Placement& placement,
                    SideOf sideOf, Spool<Keyed>& keys)
{
  double longest = 0;
  for (const ValueRange& side : placement.bounds.axes)
    longest = std::max(longest, side.high - side.low);

  ExternalSort<Keyed, std::less<>> sort(context.scratch, context.budget.tree);
  for (MetaCellId id = 0; id < grid.metaCellCount(); ++id)
  {
    Index3 position{};
    for (int axis = 0; axis < 3; ++axis)
    {
      const auto side = sideOf(id, axis);
      const double share =
          (side.low / 2 + side.high / 2 - placement.bounds.axes[axis].low) / longest;
      position[axis] =
          share > 0 ? std::llround(std::min(share, 1.0) * ((1 << Octant::levels) - 1)) : 0;
    }
    sort.add({Octant::keyOf(position), id});
  }
  sort.drain([&](const Keyed& keyed) { keys.add(keyed); });
}

void keysOfMesh(BuildContext& context, const Grid& grid, const Placement& placement,
                Spool<Keyed>& keys)
{
  PageCache cache(walkCacheBytes);
  std::vector<Records<BlockEntry>> sides;
  for (const PageRegion& table : placement.coordinates)
    sides.emplace_back(cache, context.files->file(table.file), table);
  keysByPosition(
      context, grid, placement, [&](MetaCellId id, int axis) { return sides[axis][id]; }, keys);
}

void keysOfAmr(BuildContext& context, const Grid& grid, const Placement& placement,
               Spool<Keyed>& keys)
{
  const AmrHierarchy hierarchy = readHierarchy(grid.amr, context.files->pages(grid.amr.boxTable),
                                               context.files->pages(grid.amr.brickTable));
  keysByPosition(
      context, grid, placement,
      [&](MetaCellId id, int axis) { return hierarchy.boundsOf(id).axes[axis]; }, keys);
}

/// Branches on need: it makes no node for an empty octant, nor for one that has a single child.
class ShapeBuilder
{
public:
  ShapeBuilder(Spool<Keyed>& keys, Spool<TbonNode>& nodes, std::size_t threshold)
      : keys_(keys), nodes_(nodes), threshold_(threshold)
  {
    lookAhead();
  }

  /// Builds the subtree for the octant at `level` that contains the next meta-cell.
  TbonNode build(std::uint32_t level)
  {
    const std::uint64_t key = ahead_.front().key;
    const auto isWithin = [&](std::size_t place)
    { return place < ahead_.size() && (ahead_[place].key ^ key) >> 3 * level == 0; };
    std::vector<TbonNode> children;
    const bool subdivides = level > 0 && isWithin(threshold_);
    while (isWithin(0))
      children.push_back(subdivides ? build(level - 1) : takeMetaCell());
    if (subdivides && children.size() == 1)
      return children.front();
    const auto tightest =
        static_cast<std::uint32_t>((std::bit_width(key ^ children.back().key) + 2) / 3);
    const TbonNode node{key >> 3 * tightest << 3 * tightest, 1 + nodes_.size(),
                        static_cast<std::uint32_t>(children.size()), tightest};
    nodes_.append(children);
    return node;
  }

private:
  void lookAhead()
  {
    for (const Keyed* next = nullptr;
         ahead_.size() <= threshold_ && (next = keys_.take()) != nullptr;)
      ahead_.push_back(*next);
  }

  TbonNode takeMetaCell()
  {
    const TbonNode node{ahead_.front().key, ahead_.front().id};
    ahead_.pop_front();
    lookAhead();
    return node;
  }

  Spool<Keyed>& keys_;
  Spool<TbonNode>& nodes_;
  std::size_t threshold_;
  std::deque<Keyed> ahead_;
};

class ExtremesBuilder
{
public:
  ExtremesBuilder(const ChannelSeries& series, std::size_t slot)
      : walk_(series, slot), ranges_(series.context.scratch), gaps_(series.context.scratch)
  {
  }

  PageRegion write(PageWriter pages)
  {
    pages.append(rangeOf(Tbon::root));
    ranges_.drain([&](const ValueRange& range) { pages.append(range); });
    pages.endPage();
    gaps_.drain([&](const TbonGap& gap) { pages.append(gap); });
    return pages.finish();
  }

private:
  /// It adds the groups of siblings in the order in which the shape was built.
  ValueRange rangeOf(std::uint64_t number)
  {
    const TbonNode node = walk_.node(number);
    ValueRange range;
    const auto include = [&](const ValueRange& interval)
    {
      if (!range.isEmpty())
        gaps_.add({number, range.high, interval.low});
      range.include(interval);
    };
    if (node.children == 0)
      walk_.take(node, include);
    std::vector<ValueRange> children(node.children);
    for (std::size_t child = 0; child < children.size(); ++child)
      range.include(children[child] = rangeOf(node.first + child));
    ranges_.append(children);
    return range;
  }

  OctreeWalk walk_;
  Spool<ValueRange> ranges_;
  Spool<TbonGap> gaps_;
};

} // namespace

PageRegion writeOctree(BuildContext& context, const Grid& grid, const Placement& placement,
                       std::int64_t threshold)
{
  Spool<Keyed> keys(context.scratch);
  if (grid.isMesh())
    keysOfMesh(context, grid, placement, keys);
  else if (grid.isAmr())
    keysOfAmr(context, grid, placement, keys);
  else
    keysOfGrid(grid, keys);
  Spool<TbonNode> nodes(context.scratch);
  PageWriter pages = context.pages.region();
  pages.append(
      ShapeBuilder(keys, nodes, grid.isStructured() ? 8 : threshold).build(Octant::levels));
  nodes.drain([&](const TbonNode& node) { pages.append(node); });
  return pages.finish();
}

OctreeWalk::OctreeWalk(const ChannelSeries& series, std::size_t slot)
    : cache_(walkCacheBytes),
      shape_(cache_, series.context.files->file(series.grid.octree.file), series.grid.octree),
      intervals_(series.context.scratch)
{
  if (!series.grid.isStructured())
    orderByNode(series, series.read(slot));
  else
    series.read(slot).forEach([&](const MetaInterval& interval) { intervals_.add(interval); });
  next_ = intervals_.take();
}

OctreeWalk::~OctreeWalk()
{
  intervals_.clear();
}

/// Sorts the intervals into the order in which a walk visits their meta-cells.
void OctreeWalk::orderByNode(const ChannelSeries& series, DraftReader draft)
{
  struct Placed
  {
    std::uint64_t node = 0;
    MetaInterval interval;

    bool operator<(const Placed& other) const
    {
      return std::pair(node, interval.low) < std::pair(other.node, other.interval.low);
    }
  };
  BuildContext& context = series.context;
  ExternalSort<Keyed, std::less<>> nodesById(context.scratch, context.budget.tree);
  const std::uint64_t count = Tbon::nodeCount(shape_[Tbon::root]);
  for (std::uint64_t number = 0; number < count; ++number)
    if (const TbonNode node = shape_[number]; node.children == 0)
      nodesById.add({node.first, number});
  ExternalSort<Placed, std::less<>> byNode(context.scratch, context.budget.tree);
  nodesById.drain(
      [&](const Keyed& entry)
      {
        for (const auto [id, node] = entry; draft.current().id == id; draft.advance())
          byNode.add({node, draft.current()});
      });
  byNode.drain([&](const Placed& placed) { intervals_.add(placed.interval); });
}

PageRegion writeExtremes(const ChannelSeries& series, std::size_t slot)
{
  return ExtremesBuilder(series, slot).write(series.context.pages.region());
}

} // namespace isoindex
