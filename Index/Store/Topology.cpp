#include "Index/Store/Topology.h"

#include "Index/Store/Error.h"

namespace isoindex
{

Cells cellsOfTopology(const MetaCellSizes& sizes, const std::uint16_t* words)
{
  const auto require = [](bool condition)
  {
    if (!condition)
      throw CorruptData("a meta-cell's cells do not fit its sizes");
  };
  Cells cells;
  cells.idType = ScalarType::UInt16;
  const std::int64_t header = 1 + std::int64_t{MetaCellSizes::wordsPerRun} * words[0];
  std::int64_t used = header;
  require(used <= sizes.cellWords);
  for (const std::uint16_t* run = words + 1; run < words + header;
       run += MetaCellSizes::wordsPerRun)
  {
    const CellShape shape{static_cast<std::uint8_t>(run[0]), run[1], run[2]};
    cells.runs.push_back({shape, run[3], words + used});
    used += shape.length() * run[3];
    require(used <= sizes.cellWords);
  }
  require(used == sizes.cellWords && cells.count() == sizes.cells);
  return cells;
}

std::pair<const std::uint64_t*, Cells> parseTopology(const MetaCellSizes& sizes,
                                                     const ArrayView& block)
{
  if (block.stride == 0)
    throw CorruptData("a meta-cell has no cells");
  const auto* sharedIds = static_cast<const std::uint64_t*>(block.data);
  return {sharedIds,
          cellsOfTopology(sizes, reinterpret_cast<const std::uint16_t*>(sharedIds + sizes.points))};
}

} // namespace isoindex
