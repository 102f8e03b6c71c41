#include "Index/Query/QueryIndex.h"

#include "Index/Query/Fetch/AmrData.h"
#include "Index/Query/Fetch/GridData.h"
#include "Index/Query/Fetch/PartFetch.h"
#include "Index/Query/Fetch/StridedFetch.h"
#include "Index/Query/Kernel/RunKernel.h"
#include "Index/Query/Pieces/JoinPieces.h"
#include "Index/Query/Selection/PieceAssignment.h"
#include "Index/Query/Selection/SearchStep.h"

namespace isoindex
{
namespace
{

/// Reads what the query would need into the cache, until that is full.
void prefetch(OpenIndex& index, std::size_t step, const Query& query, const std::stop_token& token)
{
  index.startQuery();
  const auto hasRoom = [&] { return !token.stop_requested() && !index.store.cache().isFull(); };
  for (const std::optional<PartSearch>& found : searchStep(index, step, query))
    if (found && !found->isReadAsBox && !found->active.metaCells.empty() && hasRoom())
      PartFetch(index.store, *found, found->active.metaCells, query).fillCache(hasRoom);
}

/// Fetches a part's active meta-cells, and runs the kernel on them.
PartResult queryPart(Store& store, const PartSearch& found, const Query& query,
                     const KernelResources& resources, const Progress& progress,
                     QueryReport& report, std::vector<PartResult>& surroundings)
{
  PartResult made;
  const auto kernel = [&](const Progress& ofKernel)
  {
    return [&, ofKernel](KernelInput& input)
    {
      made = runKernel(input, query, resources, ofKernel);
      report.addKernelRun(made.report);
    };
  };
  if (found.isReadAsBox)
  {
    const StridedFetch fetch(store, found, query, resources.ranksOnNode);
    if (const std::vector<Index3> around = fetch.surroundings(); !around.empty())
    {
      fetch.run(around, {}, report, kernel({}));
      surroundings.push_back(std::exchange(made, {}));
    }
    fetch.run(fetch.ownBricks(), subProgress(progress, 0, 0.5), report,
              kernel(subProgress(progress, 0.5, 1)));
    report.stride = query.stride;
    return made;
  }
  const auto fetchAndRun = [&](std::span<const MetaCellId> ids, const Progress& ofKernel)
  {
    PartFetch fetch(store, found, ids, query);
    fetch.run(kernel(ofKernel));
    fetch.addReadsTo(report);
    return std::exchange(made, {});
  };
  if (!found.surroundings.empty())
    surroundings.push_back(fetchAndRun(found.surroundings, {}));
  return fetchAndRun(found.active.metaCells, progress);
}

/// Fills in the structured parts of a query for data. Each goes to one piece whole, unless the
/// query has an extent.
void addGridData(Store& store, std::size_t step, const Query& query, int ranksOnNode,
                 const Progress& progress, QueryResult& result)
{
  const auto content = store.step(step);
  std::vector<double> sizes;
  for (const Part& part : content->parts)
  {
    const Grid& grid = store.manifest().grids[part.grid];
    sizes.push_back(grid.isMesh() || result.parts[sizes.size()].isLeftOut
                        ? 0
                        : static_cast<double>(product(grid.image.dimensions)));
  }
  const std::vector<bool> isOwn = runOf(sizes, query.extent ? Piece() : query.piece);
  for (std::size_t number = 0; number < sizes.size(); ++number)
  {
    PartResult& part = result.parts[number];
    part.isPolyData = content->parts[number].isPolyData;
    const bool isAmr = store.manifest().grids[content->parts[number].grid].isAmr();
    if (!isAmr && (sizes[number] == 0 || !isOwn[number]))
      continue;
    QueryReport report = part.report;
    const Progress ofPart = stepProgress(progress, number, sizes.size());
    part = isAmr ? readAmrData(store, {step, number}, query, ranksOnNode, ofPart)
                 : readGridData(store, {step, number}, query, ranksOnNode, ofPart);
    report.metaCellsActive = report.metaCellsShown = part.report.metaCellsActive;
    report.metaCellsRead = part.report.metaCellsRead;
    report.bytesRead = part.report.bytesRead;
    report.stride = isAmr ? report.stride : query.stride;
    part.report = report;
  }
}

/// Finds, for a block that a surface misses, an earlier one that must give the same empty result.
/// Making that takes far longer than the search.
class MissedBlocks
{
public:
  std::optional<std::size_t> earlierLike(const Manifest& manifest, const Part& part,
                                         const PartSearch& found, const Query& query)
  {
    if (!found.active.metaCells.empty() || !found.surroundings.empty() || found.isReadAsBox ||
        !part.fieldData.empty() || query.needsPointIds() || query.takesData)
      return std::nullopt;
    const Grid& grid = manifest.grids[part.grid];
    std::vector<std::uint64_t> key{grid.metaCellCount(), static_cast<std::uint64_t>(grid.kind),
                                   std::uint64_t{grid.image.isVolume()},
                                   static_cast<std::uint64_t>(part.placement.type)};
    for (const PartField& field : part.fields)
      key.push_back(field.field << 8U | field.roles);
    const auto [first, isNew] = firsts_.try_emplace(std::move(key), found.channel.part);
    return isNew ? std::nullopt : std::optional(first->second);
  }

private:
  std::map<std::vector<std::uint64_t>, std::size_t> firsts_;
};

} // namespace

QueryResult queryIndex(Ranks& ranks, OpenIndex& index, std::size_t step, const Query& query,
                       const KernelResources& resources, const Progress& progress)
{
  index.prefetcher.stop();
  checkQuery(index.store, step, query);
  const Manifest& manifest = index.store.manifest();
  const auto content = index.store.step(step);
  QueryResult result{manifest.layouts[manifest.steps[step].layout], {}};
  result.parts.reserve(content->parts.size());
  MissedBlocks missed;
  index.startQuery();

  for (const std::optional<PartSearch>& found : searchStep(index, step, query))
  {
    const std::size_t number = result.parts.size();
    QueryReport report = reportOfSearch(index, content->parts[number], found);
    const std::optional sameAs =
        found ? missed.earlierLike(manifest, content->parts[number], *found, query) : std::nullopt;
    const bool hasKernel = found && !sameAs && !(found->isReadAsBox && query.takesData);
    result.parts.push_back(hasKernel
                               ? queryPart(index.store, *found, query, resources,
                                           stepProgress(progress, number, content->parts.size()),
                                           report, result.surroundings)
                               : PartResult());
    result.parts.back().report = report;
    result.parts.back().sameAs = sameAs;
    result.parts.back().isLeftOut = !query.parts.empty() && !query.parts[number];
  }

  joinPieces(ranks, query, result);
  if (query.takesData)
    addGridData(index.store, step, query, resources.ranksOnNode, progress, result);
  return result;
}

void prepareNextQuery(OpenIndex& index, std::size_t step, const Query& query,
                      StepPredictor& predictor)
{
  Prefetcher::Job job;
  const std::size_t steps = index.store.manifest().steps.size();
  if (const auto next = index.prefetches ? predictor.after(step, steps) : std::nullopt)
    job = [&index, step = *next, query](const std::stop_token& token)
    { prefetch(index, step, query, token); };
  else if (BlockCache& cache = index.store.cache(); cache.wantsSpareChunk())
    job = [&cache](const std::stop_token& token)
    {
      while (!token.stop_requested() && cache.wantsSpareChunk())
        cache.addSpareChunk();
    };
  index.prefetcher.resume(&predictor, std::move(job));
}

} // namespace isoindex
