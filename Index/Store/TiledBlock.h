// The block of one channel of a large meta-cell: a directory, and then the bins of its tiles. Each
// has a checksum of its own, so a query reads only the bins that it needs. docs/format.md has the
// layout.
#pragma once

#include "Index/Store/DataFile.h"
#include "Index/Store/TileCodec.h"
#include "Kernels/Grid/Tiles.h"

namespace isoindex
{

/// The geometry of a tiled block, which follows from the meta-cell's size with its halo and from
/// the sample type.
struct TileLayout
{
  TileLayout(const Index3& samples, ScalarType type);

  std::size_t firstOfBin(std::size_t bin) const { return std::min(bin * tilesPerBin, tileCount); }
  std::size_t sampleBytes() const { return byteSize(type); }

  /// Including its checksum.
  std::size_t directoryBytes() const
  {
    return 1 + tileCount + binCount * (2 * sampleBytes() + sizeof(std::uint32_t)) +
           DataFile::checksumSize;
  }

  /// The size of an array for all tiles, with padding for reads past the last.
  std::size_t arrayBytes() const
  {
    return (strides[2] * counts[2] * tileSide + 64) * sampleBytes();
  }

  TilePlaces placesOf(std::span<const std::uint32_t> starts) const
  {
    return {starts, static_cast<std::size_t>(strides[1]), static_cast<std::size_t>(strides[2]),
            sampleBytes()};
  }

  /// Writes each tile's offset in that array, grouped by bin. Throws CorruptData if a bin has too
  /// many tiles.
  void sortByBin(const std::uint8_t* binOfTile, std::uint32_t* starts) const;

  ScalarType type;
  Index3 counts;
  Index3 strides{};
  std::size_t tileCount;
  std::size_t tilesPerBin;
  std::size_t binCount;
};

/// A parsed directory. Its per-tile arrays follow it in memory.
struct TileDirectory
{
  static std::size_t bytesFor(const TileLayout& layout)
  {
    return sizeof(TileDirectory) + layout.tileCount * (sizeof(std::uint32_t) + 1);
  }

  /// Constructs one in `bytesFor(layout)` bytes at `out`. `stored` excludes the checksum. Throws
  /// CorruptData.
  static void parse(const TileLayout& layout, std::span<const std::byte> stored, std::byte* out);

  const std::uint32_t* tileStarts() const
  {
    return reinterpret_cast<const std::uint32_t*>(this + 1);
  }
  const std::uint8_t* binOfTile() const
  {
    return reinterpret_cast<const std::uint8_t*>(tileStarts() + tileCount);
  }

  std::array<ValueRange, mostBins> ranges;
  std::array<std::uint32_t, mostBins + 1>
      offsets{}; ///< Each bin's offset in the block, and the block's end.
  std::size_t tileCount = 0;
  Index3 counts{};
  ScalarType type = ScalarType::Float32;
  bool hasNan = false;
};

} // namespace isoindex
