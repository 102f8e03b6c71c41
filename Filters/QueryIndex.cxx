#include "Filters/QueryIndex.h"

#include "Filters/IndexedPart.h"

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
  index.store.cache().startQuery();
  for (std::size_t number = 0; number < parts.size(); ++number)
  {
    const std::optional<FoundPart> found = searchPart(index, step, number, query);
    PartResult& own = result.parts.emplace_back();
    own.report = reportOfSearch(index, parts[number], found);
    if (!found)
      continue;
    PartFetch fetch(index.store, *found, found->active.metaCells, query);
    own.data = fetch.run(job, shareOf(progress, number, parts.size())).data;
    fetch.addReadsTo(own.report);
  }
  return result;
}

void prefetch(OpenIndex& index, std::size_t step, const Query& query, const std::stop_token& token)
{
  BlockCache& cache = index.store.cache();
  cache.startQuery();
  const auto goesOn = [&] { return !token.stop_requested() && !cache.isFull(); };
  const std::size_t parts = index.store.step(step)->parts.size();
  for (std::size_t number = 0; number < parts && goesOn(); ++number)
    if (const std::optional<FoundPart> found = searchPart(index, step, number, query))
      PartFetch(index.store, *found, found->active.metaCells, query).read(goesOn);
}

} // namespace isoindex
