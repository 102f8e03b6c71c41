#include "Index/Query/View/Occluders.h"

#include "Index/Store/GridBounds.h"
#include "Kernels/Visibility/Footprint.h"

namespace isoindex
{
namespace
{

bool isSolidBox(const Store& store, const ChannelId& channel)
{
  const Grid& grid = store.grid(channel);
  const auto isMonotone = [](const std::vector<double>& axis)
  { return std::ranges::is_sorted(axis) || std::ranges::is_sorted(axis, std::greater()); };
  return !grid.isMesh() && grid.isAxisAligned() && grid.image.isVolume() &&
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

} // namespace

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
