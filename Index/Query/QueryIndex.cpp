#include "Index/Query/QueryIndex.h"

#include "Index/Query/Fetch/PartFetch.h"
#include "Index/Query/Kernel/RunKernel.h"
#include "Index/Query/Pieces/JoinPieces.h"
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
    if (found && hasRoom())
      PartFetch(index.store, *found, found->active.metaCells, query).fillCache(hasRoom);
}

} // namespace

QueryResult queryIndex(Ranks& ranks, OpenIndex& index, std::size_t step, const Query& query,
                       const KernelResources& resources, const Progress& progress)
{
  index.prefetcher.stop();
  checkQuery(index.store, step, query);
  const Manifest& manifest = index.store.manifest();
  const auto content = index.store.step(step);
  QueryResult result{manifest.layouts[manifest.steps[step].layout], {}};
  index.startQuery();

  for (const std::optional<PartSearch>& found : searchStep(index, step, query))
  {
    const std::size_t number = result.parts.size();
    QueryReport report = reportOfSearch(index, content->parts[number], found);
    const auto fetchAndRun =
        [&](const PartSearch& part, std::span<const MetaCellId> ids, const Progress& ofPart)
    {
      PartResult made;
      PartFetch fetch(index.store, part, ids, query);
      fetch.run([&](KernelInput& input) { made = runKernel(input, query, resources, ofPart); });
      fetch.addReadsTo(report);
      report.addKernelRun(made.report);
      return made;
    };
    if (found && !found->surroundings.empty())
      result.surroundings.push_back(fetchAndRun(*found, found->surroundings, {}));
    const Progress ofPart = stepProgress(progress, number, content->parts.size());
    result.parts.push_back(found ? fetchAndRun(*found, found->active.metaCells, ofPart)
                                 : PartResult());
    result.parts.back().report = report;
  }

  joinPieces(ranks, query, result);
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
