// A meta-cell of which only some tiles are in memory. A tile is a cube of 4 x 4 x 4 samples, and
// tiles that similar isovalues need are kept together in a bin.
#pragma once

#include "Kernels/Core/Bounds.h"
#include "Kernels/Core/GridView.h"

#include <bitset>
#include <functional>

namespace isoindex
{

constexpr std::int64_t tileSide = 4;
constexpr std::int64_t tileSamples = tileSide * tileSide * tileSide;
constexpr std::size_t mostBins = 256;

/// The tiles that cover so many samples.
inline Index3 tileCountsFor(const Index3& samples)
{
  return {(samples[0] + tileSide - 1) / tileSide, (samples[1] + tileSide - 1) / tileSide,
          (samples[2] + tileSide - 1) / tileSide};
}

/// A bin's range holds every value of the cells and of the gradient stencils that its tiles are
/// part of. So an isovalue outside that range needs none of their samples, and has them all on one
/// side.
struct TileBins
{
  Index3 counts{};
  const std::uint8_t* binOfTile = nullptr; ///< With x running fastest.
  const ValueRange* ranges = nullptr;      ///< Without NaN, and rounded down.
  std::size_t binCount = 0;
  std::bitset<mostBins> isLoaded;
  bool hasNan = false;

  /// The same for the same stored block, and for no other in this process.
  std::array<std::uint64_t, 3> block{};

  /// Where each tile starts in the array of samples, bin after bin. All bins but the last are full.
  const std::uint32_t* tileStarts = nullptr;
  std::size_t tilesPerBin = 0;
  std::size_t arrayBytes = 0;
};

/// Gives those of a block's bins that the caller has a copy of. Several threads may call it.
using ResidentBins = std::function<std::bitset<mostBins>(const TileBins&)>;

/// Gives the tiles that are not loaded values that add no triangle and no cell to the query which
/// chose the others. `values` must be writable, and start at the first tile.
void fillSkippedTiles(const TileBins& bins, const GridView& values);

} // namespace isoindex
