#include "Index/Query/Selection/PieceAssignment.h"

#include "Index/Query/Selection/Region.h"
#include "Index/Store/TriangleProfile.h"
#include "Kernels/Visibility/FrontToBack.h"

#include <numeric>

namespace isoindex
{
namespace
{

/// The fixed cost of a meta-cell, in triangles. It is set below the real cost of reading one,
/// because a rank's triangles also determine its memory and rendering time.
constexpr double fixedWork = 32;

/// Appends each active meta-cell's estimated work. An index without triangle profiles gives all the
/// same.
void appendWork(const Store& store, const Query& query, PartSearch& found,
                std::vector<double>& work)
{
  const std::vector<MetaCellId>& ids = found.active.metaCells;
  const std::size_t first = work.size();
  work.resize(first + ids.size(), fixedWork);
  const PageRegion table = query.hasField() ? store.channel(found.channel).profiles : PageRegion();
  if (!query.isovalues || table.count == 0)
    return;
  PageReader pages = store.pages(table);
  const std::vector<TriangleProfile> profiles = lookUpRecords<TriangleProfile>(pages, ids);
  found.active.bytesRead += pages.pagesRead() * pageSize;
  for (std::size_t number = 0; number < found.byIsovalue.size(); ++number)
    for (std::size_t i = 0; i < ids.size(); ++i)
      if (found.byIsovalue.size() == 1 ||
          std::ranges::binary_search(found.byIsovalue[number], ids[i]))
        work[first + i] += profiles[i].trianglesAt((*query.isovalues)[number]);
}

/// Adds `rings` layers of touching meta-cells to the chosen ones.
std::vector<bool> withRings(std::vector<bool> chosen, std::span<const Bounds> bounds, int rings)
{
  const std::vector<BoxNode> nodes = treeOver(bounds);
  for (int ring = 0; ring < rings; ++ring)
  {
    std::vector<std::size_t> found;
    for (std::size_t item = 0; item < bounds.size(); ++item)
      if (chosen[item])
        findMeeting(nodes, 0, bounds[item], found);
    for (const std::size_t item : found)
      chosen[item] = true;
  }
  return chosen;
}

} // namespace

std::vector<bool> runOf(std::span<const double> work, const Piece& piece)
{
  const double each = std::max(std::accumulate(work.begin(), work.end(), 0.0), 1.0) / piece.count;
  std::vector<bool> isOwn;
  double before = 0;
  for (const double own : work)
  {
    isOwn.push_back(std::min(static_cast<int>((before + own / 2) / each), piece.count - 1) ==
                    piece.number);
    before += own;
  }
  return isOwn;
}

void keepPiece(const Store& store, const Query& query, std::span<std::optional<PartSearch>> parts)
{
  if (query.piece.count == 1)
    return;
  std::vector<PartSearch*> present;
  int rings = 0;
  for (std::optional<PartSearch>& found : parts)
  {
    if (!found || found->isReadAsBox)
      continue;
    present.push_back(&*found);
    const bool sumsNormals = query.needsNeighbours() && !store.grid(found->channel).isStructured();
    if (query.isStreamed)
      rings = std::max(rings, query.piece.ghostLevels + (sumsNormals ? 1 : 0));
  }

  std::vector<double> work;
  std::vector<Bounds> bounds;
  for (PartSearch* found : present)
  {
    const ChannelId& id = found->channel;
    store.reading(found->chosen.scalar.name, id.step,
                  [&] { appendWork(store, query, *found, work); });
    if (rings > 0)
      std::ranges::copy(
          boundsOfMetaCells(store, id.step, store.step(id.step)->parts[id.part], found->active),
          std::back_inserter(bounds));
  }

  const std::vector<bool> isOwn = runOf(work, query.piece);
  const std::vector<bool> isNear = withRings(isOwn, bounds, rings);
  std::size_t item = 0;
  for (PartSearch* found : present)
    for (const MetaCellId id : std::exchange(found->active.metaCells, {}))
    {
      if (isNear[item])
        (isOwn[item] ? found->active.metaCells : found->surroundings).push_back(id);
      ++item;
    }
}

} // namespace isoindex
