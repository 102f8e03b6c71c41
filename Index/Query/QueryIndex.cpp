#include "Index/Query/QueryIndex.h"

#include "Index/Query/Common/OpenIndex.h"
#include "Index/Query/Selection/SearchStep.h"

namespace isoindex
{

QueryResult queryIndex(OpenIndex& index, std::size_t step, const Query& query, const PartJob& job,
                       const Progress& progress)
{
  requireField(index.store, step, query);
  const Manifest& manifest = index.store.manifest();
  const auto content = index.store.step(step);
  const std::vector<Part>& parts = content->parts;
  QueryResult result{manifest.layouts[manifest.steps[step].layout], {}};
  index.startQuery();
  for (const std::optional<PartSearch>& found : searchStep(index, step, query))
  {
    const std::size_t number = result.parts.size();
    QueryReport report = reportOfSearch(index, parts[number], found);
    const auto run =
        [&](const PartSearch& part, std::span<const MetaCellId> ids, const Progress& own)
    {
      PartFetch fetch(index.store, part, ids, query);
      PartResult made = fetch.run(job, own);
      fetch.addReadsTo(report);
      report.addRun(made.report);
      return made;
    };
    if (found && !found->around.empty())
      result.around.push_back(run(*found, found->around, {}));
    result.parts.push_back(
        found ? run(*found, found->active.metaCells, stepProgress(progress, number, parts.size()))
              : PartResult());
    result.parts.back().report = report;
  }
  return result;
}

void prefetch(OpenIndex& index, std::size_t step, const Query& query, const std::stop_token& token)
{
  index.startQuery();
  const auto goesOn = [&] { return !token.stop_requested() && !index.store.cache().isFull(); };
  for (const std::optional<PartSearch>& found : searchStep(index, step, query))
    if (found && goesOn())
      PartFetch(index.store, *found, found->active.metaCells, query).read(goesOn);
}

} // namespace isoindex
