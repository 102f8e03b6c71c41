// For one channel, where each meta-cell's block is: an array in pages, in the order of the ids.
#pragma once

#include "Readers/Store/Pages.h"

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

constexpr std::uint64_t blockTablePages(std::uint64_t metaCells)
{
  return (metaCells + recordsPerPage<BlockEntry> - 1) / recordsPerPage<BlockEntry>;
}

/// Reads only the pages that hold `ids`, which must ascend. Throws Damage.
std::vector<BlockEntry> lookUpBlocks(PageReader& table, std::span<const MetaCellId> ids);

} // namespace isoindex
