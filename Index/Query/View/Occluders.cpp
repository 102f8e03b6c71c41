#include "Index/Query/View/Occluders.h"

#include "Index/Store/FetchBatches.h"
#include "Index/Store/GridBounds.h"
#include "Index/Store/Skeleton.h"
#include "Kernels/Visibility/Footprint.h"

#include <tbb/parallel_for.h>

namespace isoindex
{
namespace
{

bool isSolidBox(const Store& store, const ChannelId& channel)
{
  const Grid& grid = store.grid(channel);
  const auto isMonotone = [](const std::vector<double>& axis)
  { return std::ranges::is_sorted(axis) || std::ranges::is_sorted(axis, std::greater()); };
  return grid.isStructured() && grid.isAxisAligned() && grid.image.isVolume() &&
         std::ranges::all_of(grid.axes, isMonotone) &&
         std::ranges::max(grid.bricks().counts()) <= std::int64_t{1} << Octant::levels &&
         !store.step(channel.step)->parts[channel.part].hidden && store.channel(channel).isFinite;
}

Bounds boundsOfOctant(const Grid& grid, const Octant& octant)
{
  const BrickGrid bricks = grid.bricks();
  const Box positions = octant.positions().grown(0, 0, {{}, bricks.counts()});
  if (std::ranges::min(positions.size()) <= 0)
    throw CorruptData("its octree reaches beyond the grid");
  const auto [x, y, z] = positions.end;
  return boundsOf(grid,
                  bricks.corners(positions.begin).joined(bricks.corners({x - 1, y - 1, z - 1})));
}

Occluders walk(Tbon& skeleton, const Grid& grid, double isovalue,
               const std::optional<Bounds>& region, const View& view)
{
  Occluders found;
  std::uint64_t visited = 0;
  for (std::vector stack{Tbon::root}; !stack.empty();)
  {
    // A tree in which every inner node branches has fewer nodes than this.
    if (++visited > 2 * grid.metaCellCount() + Octant::levels)
      throw CorruptData("its tree has a loop");
    const TbonNode node = skeleton.node(stack.back());
    const ValueRange range = skeleton.range(stack.back());
    stack.pop_back();
    const bool oneSided = !range.isEmpty() && !IntervalQuery::crossing(isovalue).accepts(range);
    if (!oneSided && node.children == 0)
      continue;
    Bounds box = boundsOfOctant(grid, node.octant());
    if (box.cutTo(region.value_or(box)); box.isEmpty())
      continue;
    const Footprint footprint(view, box, 0);
    if (footprint.pixels.isEmpty())
      continue;
    if (oneSided && footprint.whollyDrawn)
      (range.high < isovalue ? found.below : found.above).push_back(box);
    else
      for (std::uint64_t child = 0; child < std::min(node.children, 8U); ++child)
        stack.push_back(node.first + child);
  }
  return found;
}

enum class Side : std::uint8_t
{
  Below,
  Crossed,
  Above,
  Taken
};

/// For each box of a meta-cell's skeleton, with x running fastest.
std::vector<Side> sidesOfBoxes(const SkeletonLayout& layout, const GridView& ranges,
                               double isovalue)
{
  std::vector<Side> sides;
  const auto classify = [&]<typename T>(T)
  {
    const auto reaches = [&](const Index3& at)
    { return static_cast<Exact<T>>(*ranges.at<T>(at)) >= isovalue; };
    forEachIndex({{}, layout.counts},
                 [&](const Index3& box)
                 {
                   sides.push_back(reaches(box)                           ? Side::Above
                                   : reaches(layout.indexOfGreatest(box)) ? Side::Crossed
                                                                          : Side::Below);
                 });
  };
  withScalarType(ranges.type, classify);
  return sides;
}

/// Calls `function(boxes, side)` with larger boxes that together cover all, each on one side. They
/// are grown greedily along x, then y, then z.
template <typename Function>
void forEachMergedBox(std::vector<Side> sides, const Index3& counts, Function function)
{
  const auto sideAt = [&](const Index3& at) -> Side&
  { return sides[at[0] + counts[0] * (at[1] + counts[1] * at[2])]; };
  const auto merge = [&](const Index3& first)
  {
    const Side side = sideAt(first);
    if (side == Side::Taken)
      return;
    Box box{first, {first[0] + 1, first[1] + 1, first[2] + 1}};
    for (int axis = 0; axis < 3; ++axis)
      for (bool isAlike = true; isAlike && box.end[axis] < counts[axis];
           box.end[axis] += isAlike ? 1 : 0)
      {
        Box layer = box;
        layer.begin[axis] = layer.end[axis]++;
        forEachIndex(layer, [&](const Index3& at) { isAlike = isAlike && sideAt(at) == side; });
      }
    forEachIndex(box, [&](const Index3& at) { sideAt(at) = Side::Taken; });
    function(box, side);
  };
  forEachIndex({{}, counts}, merge);
}

} // namespace

FineSkeleton readFineSkeleton(Store& store, const PartSearch& found,
                              std::span<const double> isovalues,
                              const std::optional<Bounds>& region, const View& view,
                              std::span<Occluders> occluders)
{
  const Grid& grid = store.grid(found.channel);
  const std::vector<MetaCellId>& ids = found.active.metaCells;
  const Channel channel = store.channel(found.channel);
  if (channel.skeleton.count == 0 || !channel.isFinite || grid.kind == GridKind::Curvilinear)
    return {};

  const bool occludes = isSolidBox(store, found.channel);
  FineSkeleton skeleton{std::vector<std::vector<Bounds>>(ids.size())};
  std::mutex mutex;
  const auto addMetaCell = [&](const FetchedMetaCell& metaCell, std::size_t isovalue)
  {
    const SkeletonLayout layout(grid.bricks().corners(metaCell.place.position));
    std::vector<Bounds>& crossed =
        skeleton.crossed[std::ranges::lower_bound(ids, metaCell.place.id) - ids.begin()];
    Occluders own;
    forEachMergedBox(sidesOfBoxes(layout, metaCell.channels[0], isovalues[isovalue]), layout.counts,
                     [&](const Box& boxes, Side side)
                     {
                       Bounds box = boundsOf(grid, layout.cornersOf(boxes));
                       if (side == Side::Crossed)
                         return crossed.push_back(box);
                       if (box.cutTo(region.value_or(box));
                           occludes && !box.isEmpty() && Footprint(view, box, 0).whollyDrawn)
                         (side == Side::Below ? own.below : own.above).push_back(box);
                     });
    const std::lock_guard lock(mutex);
    std::ranges::copy(own.below, std::back_inserter(occluders[isovalue].below));
    std::ranges::copy(own.above, std::back_inserter(occluders[isovalue].above));
  };
  Fetch fetch(store, found.channel.step, grid, {skeletonToFetch(store, found.channel)}, ids);
  FetchBatches batches(fetch);
  tbb::parallel_for(std::size_t{0}, batches.count(),
                    [&](std::size_t batch)
                    {
                      for (const FetchedRange range = batches.read(batch);
                           const FetchedMetaCell& metaCell : range.metaCells)
                        for (std::size_t isovalue = 0; isovalue < isovalues.size(); ++isovalue)
                          addMetaCell(metaCell, isovalue);
                    });
  skeleton.bytesRead = fetch.bytesRead();
  return skeleton;
}

Occluders findOccluders(SearchStructure& search, const Store& store, const ChannelId& channel,
                        double isovalue, const std::optional<Bounds>& region, const View& view)
{
  if (!isSolidBox(store, channel))
    return {};
  return store.reading(store.field(channel).name, channel.step,
                       [&]
                       {
                         std::optional<Tbon> skeleton = search.skeleton(channel);
                         return skeleton
                                    ? walk(*skeleton, store.grid(channel), isovalue, region, view)
                                    : Occluders();
                       });
}

} // namespace isoindex
