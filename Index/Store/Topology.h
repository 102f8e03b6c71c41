// The topology block of a mesh's meta-cell: its cells, over a local list of points (Chiang 2003,
// section 3.3).
//
// The block consists of 16-bit words. It holds `MeshPatch::sharedIds` at four words per point, the
// number of runs, each run's type, points, extra and count, and then the runs' ids.
#pragma once

#include "Kernels/Core/ArrayView.h"
#include "Kernels/Core/Cells.h"

#include <span>

namespace isoindex
{

struct MetaCellSizes
{
  static constexpr std::uint32_t most =
      0xffff; ///< The limit on points, cells and one cell's length.
  static constexpr std::uint32_t mostWords = 1 << 22;
  static constexpr std::uint32_t wordsPerPoint = 4;
  static constexpr std::uint32_t wordsPerRun = 4;

  std::uint32_t points = 0;
  std::uint32_t cells = 0;
  std::uint32_t cellWords = 0; ///< The number of words after the shared ids.

  std::uint32_t words() const { return wordsPerPoint * points + cellWords; }
  bool isValid() const
  {
    return points - 1 < most && cells - 1 < most && cellWords - 1 < mostWords;
  }
};

/// `words` are those after the shared ids, and the result points into them. Throws CorruptData.
Cells cellsOfTopology(const MetaCellSizes& sizes, const std::uint16_t* words);

/// The shared ids and the cells of a whole block. They point into it. Throws CorruptData.
std::pair<const std::uint64_t*, Cells> parseTopology(const MetaCellSizes& sizes,
                                                     const ArrayView& block);

} // namespace isoindex
