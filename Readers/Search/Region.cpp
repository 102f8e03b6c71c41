#include "Readers/Search/Region.h"

#include "Readers/Store/MetaCellOrder.h"

namespace isoindex
{
namespace
{

void keepByTable(const Wanted& wanted, PageReader table, SearchResult& found)
{
  std::vector<MetaCellId>& ids = found.metaCells;
  const std::vector<BlockEntry> entries = lookUpRecords<BlockEntry>(table, ids);
  found.bytesRead += table.pagesRead() * pageSize;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < entries.size(); ++i)
    if (wanted.accepts({entries[i].low, entries[i].high}))
      ids[kept++] = ids[i];
  ids.resize(kept);
}

} // namespace

void keepWanted(const Wanted& wanted, const Store& store, const ChannelId& channel,
                SearchResult& found)
{
  store.reading(store.field(channel).name, channel.step,
                [&] { keepByTable(wanted, store.pages(store.channel(channel).table), found); });
}

Bounds boundsOf(const GridShape& grid, const Box& samples)
{
  Bounds bounds;
  for (int corner = 0; grid.kind == GridKind::Image && corner < 8; ++corner)
  {
    Index3 index{};
    for (int axis = 0; axis < 3; ++axis)
      index[axis] = (corner >> axis & 1) != 0 ? samples.end[axis] - 1 : samples.begin[axis];
    bounds.include(grid.image.positionOf(index));
  }
  for (int axis = 0; grid.kind == GridKind::Rectilinear && axis < 3; ++axis)
    for (const double at :
         std::span(grid.axes[axis]).subspan(samples.begin[axis], samples.size()[axis]))
      bounds.axes[axis].include({at, at});
  return bounds;
}

void keepWithin(const Bounds& region, const Store& store, std::size_t step, const Part& part,
                SearchResult& found)
{
  const Grid& grid = store.manifest().grids[part.grid];
  std::vector<MetaCellId>& ids = found.metaCells;
  const auto narrow = [&]
  {
    if (!ids.empty() && ids.back() >= grid.metaCellCount())
      throw Damage("it lists a meta-cell that the grid does not have");
    if (part.placement.coordinates.empty())
    {
      const BrickGrid bricks = grid.bricks();
      std::erase_if(ids,
                    [&](MetaCellId id) {
                      return !boundsOf(grid, bricks.corners(metaCellPosition(bricks.counts(), id)))
                                  .meets(region);
                    });
    }
    for (std::size_t axis = 0; axis < part.placement.coordinates.size(); ++axis)
      keepByTable(Wanted::meeting(region.axes[axis]), store.pages(part.placement.coordinates[axis]),
                  found);
  };
  store.reading("the list of points", step, narrow);
}

} // namespace isoindex
