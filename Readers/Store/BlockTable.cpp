#include "Readers/Store/BlockTable.h"

namespace isoindex
{

std::vector<BlockEntry> lookUpBlocks(PageReader& table, std::span<const MetaCellId> ids)
{
  constexpr std::size_t perPage = recordsPerPage<BlockEntry>;
  struct Run
  {
    std::uint64_t first;
    std::uint64_t count;
  };
  std::vector<Run> runs;
  for (const MetaCellId id : ids)
  {
    const std::uint64_t page = id / perPage;
    if (runs.empty() || page > runs.back().first + runs.back().count ||
        page - runs.back().first >= PageReader::longestRun)
      runs.push_back({page, 1});
    else
      runs.back().count = page - runs.back().first + 1;
  }
  if (runs.size() > 1)
    for (const Run& run : runs)
      table.startLoading(run.first, run.count);

  std::vector<BlockEntry> entries;
  entries.reserve(ids.size());
  for (const Run& run : runs)
  {
    table.load(run.first, run.count);
    for (std::size_t i = entries.size(); i < ids.size() && table.isLoaded(ids[i] / perPage); ++i)
      entries.push_back(table.get<BlockEntry>(ids[i] / perPage, ids[i] % perPage));
  }
  return entries;
}

} // namespace isoindex
