#include "Index/Query/Selection/Region.h"

#include "Index/Store/GridBounds.h"
#include "Index/Store/MetaCellOrder.h"
#include "Kernels/Amr/Neighbourhood.h"

namespace isoindex
{

std::vector<Bounds> boundsOfMetaCells(const Store& store, std::size_t step, const Part& part,
                                      SearchResult& found, bool ofCellsOnly)
{
  const Grid& grid = store.manifest().grids[part.grid];
  const std::vector<MetaCellId>& ids = found.metaCells;
  std::vector<Bounds> bounds(ids.size());
  const auto lookUp = [&]
  {
    if (!ids.empty() && ids.back() >= grid.metaCellCount())
      throw CorruptData("it lists a meta-cell that the grid does not have");
    if (grid.isAmr())
    {
      const auto hierarchy = store.hierarchy(grid);
      for (std::size_t i = 0; i < ids.size(); ++i)
        bounds[i] =
            ofCellsOnly
                ? hierarchy->boundsOf(ids[i])
                : Neighbourhood(*hierarchy, ids[i], hierarchy->levelOf(ids[i]), false).bounds();
      return;
    }
    const BrickGrid bricks = grid.bricks();
    for (std::size_t i = 0; part.placement.coordinates.empty() && i < ids.size(); ++i)
      bounds[i] = boundsOf(grid, bricks.corners(metaCellPosition(bricks.counts(), ids[i])));
    for (std::size_t axis = 0; axis < part.placement.coordinates.size(); ++axis)
    {
      PageReader table = store.pages(part.placement.coordinates[axis]);
      const std::vector<BlockEntry> entries = lookUpRecords<BlockEntry>(table, ids);
      found.bytesRead += table.pagesRead() * pageSize;
      for (std::size_t i = 0; i < ids.size(); ++i)
        bounds[i].axes[axis] = {entries[i].low, entries[i].high};
    }
  };
  store.reading("the list of points", step, lookUp);
  return bounds;
}

void keepWithin(const Bounds& region, const Store& store, std::size_t step, const Part& part,
                SearchResult& found)
{
  const std::vector<Bounds> bounds = boundsOfMetaCells(store, step, part, found);
  std::vector<MetaCellId>& ids = found.metaCells;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < ids.size(); ++i)
    if (bounds[i].meets(region))
      ids[kept++] = ids[i];
  ids.resize(kept);
}

} // namespace isoindex
