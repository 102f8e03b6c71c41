// A meta-cell of which only some tiles are in memory. A tile is a cube of 4 x 4 x 4 samples. Tiles
// that are needed for similar isovalues are stored together in a bin.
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

/// The number of tiles along each axis that covers `samples`.
inline Index3 tileCountsFor(const Index3& samples)
{
  return {(samples[0] + tileSide - 1) / tileSide, (samples[1] + tileSide - 1) / tileSide,
          (samples[2] + tileSide - 1) / tileSide};
}

/// A bin's range covers every cell and gradient stencil that its tiles take part in. For an
/// isovalue outside that range, none of the bin's samples is needed, and all lie on one side.
struct TileBins
{
  Index3 counts{};
  const std::uint8_t* binOfTile = nullptr; ///< With x running fastest.
  const ValueRange* ranges = nullptr;      ///< Without NaN, and rounded down.
  std::size_t binCount = 0;
  std::bitset<mostBins> isLoaded;
  bool hasNan = false;

  /// Identifies the stored block uniquely within this process.
  std::array<std::uint64_t, 3> block{};

  /// Where each tile starts in the array of samples, bin after bin. All bins but the last are full.
  const std::uint32_t* tileStarts = nullptr;
  std::size_t tilesPerBin = 0;
  std::size_t arrayBytes = 0;
};

/// Returns the bins of a block that a device already holds. Thread-safe.
using ResidentBins = std::function<std::bitset<mostBins>(const TileBins&)>;

/// Fills the tiles that were not loaded with values that add no triangle and no cell to the current
/// query. `values` must be writable, and start at the first tile.
void fillSkippedTiles(const TileBins& bins, const GridView& values);

} // namespace isoindex
