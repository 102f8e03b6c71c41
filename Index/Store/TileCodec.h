// Lossless compression of the tiles of one bin. docs/format.md has the layout.
#pragma once

#include "Index/Store/BlockCodec.h"

namespace isoindex
{

/// Where a bin's tiles lie in an array of samples.
struct TilePlaces
{
  std::span<const std::uint32_t> starts; ///< Of each tile, in samples.
  std::size_t rowStride = 0;
  std::size_t planeStride = 0;
  std::size_t sampleBytes = 0;
};

/// Appends the encoding to `out`. It takes at most one byte more than the samples.
void encodeTiles(const TilePlaces& places, const std::byte* samples, Compression compression,
                 std::vector<std::byte>& out);

/// Throws CorruptData.
void decodeTiles(const TilePlaces& places, std::span<const std::byte> encoded, std::byte* samples);

} // namespace isoindex
