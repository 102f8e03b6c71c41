#include "Index/Store/AmrTables.h"

#include "Index/Store/Error.h"
#include "Kernels/Core/Cells.h"

namespace isoindex
{

namespace
{

static_assert(sizeof(AmrBox) == 104 && sizeof(AmrBrick) == 56, "the records have no padding");

template <typename Record>
PageRegion writeAll(const std::vector<Record>& records, PageWriter pages)
{
  for (const Record& record : records)
    pages.append(record);
  return pages.finish();
}

template <typename Record>
std::vector<Record> readAll(std::uint64_t count, PageReader& pages)
{
  std::vector<Record> records;
  for (std::uint64_t number = 0; number < count; ++number)
  {
    const std::uint64_t page = number / recordsPerPage<Record>;
    if (!pages.isLoaded(page))
      pages.load(page, std::min(PageReader::longestRun, pages.pageCount() - page));
    records.push_back(pages.get<Record>(page, number % recordsPerPage<Record>));
  }
  return records;
}

} // namespace

AmrRecord recordOf(const AmrHierarchy& hierarchy)
{
  const AmrLevels& levels = hierarchy.levels();
  AmrRecord record{levels, 0, 0, hierarchy.boxes().size(), hierarchy.bricks().size()};
  for (const AmrBox& box : hierarchy.boxes())
  {
    record.cells += box.cells.count();
    record.points += levels.nodesOf(box.cells).count();
  }
  // The levels follow from the boxes.
  Fingerprinter hash;
  hash.add(levels.isOverlapping ? 1 : 0);
  hash.add(hierarchy.boxes().data(), std::span(hierarchy.boxes()).size_bytes());
  hash.add(hierarchy.bricks().data(), std::span(hierarchy.bricks()).size_bytes());
  record.hash = hash.result();
  return record;
}

void writeAmrTables(const AmrHierarchy& hierarchy, const std::function<PageWriter()>& newRegion,
                    AmrRecord& record)
{
  record.boxTable = writeAll(hierarchy.boxes(), newRegion());
  record.brickTable = writeAll(hierarchy.bricks(), newRegion());
}

AmrHierarchy readHierarchy(const AmrRecord& record, PageReader boxes, PageReader bricks)
{
  try
  {
    bricks.startLoading(0, bricks.pageCount());
    std::vector<AmrBox> allBoxes = readAll<AmrBox>(record.boxes, boxes);
    return {record.levels, std::move(allBoxes), readAll<AmrBrick>(record.bricks, bricks)};
  }
  catch (const BadMesh& cause)
  {
    throw CorruptData(cause.what());
  }
}

} // namespace isoindex
