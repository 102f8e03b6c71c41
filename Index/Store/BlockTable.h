// The block table of a channel: where each meta-cell's block is stored. It is an array of pages,
// indexed by meta-cell id.
#pragma once

#include "Index/Store/Pages.h"

namespace isoindex
{

using MetaCellId = std::uint64_t;

struct BlockEntry
{
  std::uint64_t offset = 0; ///< For a constant meta-cell, the bytes of its value.
  std::uint32_t size = 0;   ///< Zero for a constant meta-cell.
  std::uint32_t file = 0;

  /// The range of the cells' corners without NaN; low > high if all are NaN. Both are rounded down,
  /// so `low < isovalue && isovalue <= high` is exact for 64-bit integers too.
  double low = 0;
  double high = 0;

  bool isConstant() const { return size == 0; }
};
static_assert(sizeof(BlockEntry) == 32);

/// A table has a record for each meta-cell.
template <typename Record>
constexpr std::uint64_t tablePages(std::uint64_t metaCells)
{
  return (metaCells + recordsPerPage<Record> - 1) / recordsPerPage<Record>;
}

/// Reads only the pages that hold `ids`, which must ascend. Throws CorruptData.
template <typename Record>
std::vector<Record> lookUpRecords(PageReader& table, std::span<const MetaCellId> ids)
{
  constexpr std::size_t perPage = recordsPerPage<Record>;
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

  std::vector<Record> records;
  records.reserve(ids.size());
  for (const Run& run : runs)
  {
    table.load(run.first, run.count);
    for (std::size_t i = records.size(); i < ids.size() && table.isLoaded(ids[i] / perPage); ++i)
      records.push_back(table.get<Record>(ids[i] / perPage, ids[i] % perPage));
  }
  return records;
}

} // namespace isoindex
