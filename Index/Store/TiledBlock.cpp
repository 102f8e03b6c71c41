#include "Index/Store/TiledBlock.h"

#include "Index/Store/Error.h"

#include <cstring>

namespace isoindex
{

TileLayout::TileLayout(const Index3& samples, ScalarType type)
    : type(type), counts(tileCountsFor(samples)), tileCount(product(counts)),
      tilesPerBin(
          std::max({std::size_t{16}, 32 / sampleBytes(), (tileCount + mostBins - 1) / mostBins})),
      binCount((tileCount + tilesPerBin - 1) / tilesPerBin)
{
  // Planes that are a power of two apart would compete for the same sets of the caches.
  const auto padding = static_cast<std::int64_t>(3 * std::size_t{64} / sampleBytes());
  strides = {1, tileSide * counts[0], tileSide * counts[0] * tileSide * counts[1] + padding};
}

void TileLayout::sortByBin(const std::uint8_t* binOfTile, std::uint32_t* starts) const
{
  std::array<std::uint32_t, mostBins> left{};
  for (std::size_t bin = 0; bin < binCount; ++bin)
    left[bin] = firstOfBin(bin + 1) - firstOfBin(bin);
  const std::size_t perBin = tilesPerBin;
  const Index3 steps = strides;
  const Index3 ends = counts;
  // Fill from the end, so that a bin's remaining count is also its next free index.
  const std::uint8_t* bin = binOfTile + tileCount;
  for (std::int64_t k = ends[2]; k-- > 0;)
    for (std::int64_t j = ends[1]; j-- > 0;)
      for (std::int64_t i = ends[0]; i-- > 0;)
      {
        const std::size_t own = *--bin;
        if (left[own] == 0)
          throw CorruptData("a bin has too many tiles");
        starts[own * perBin + --left[own]] = tileSide * (i + j * steps[1] + k * steps[2]);
      }
}

void TileDirectory::parse(const TileLayout& layout, std::span<const std::byte> stored,
                          std::byte* out)
{
  auto* const directory = new (out) TileDirectory;
  directory->tileCount = layout.tileCount;
  directory->counts = layout.counts;
  directory->type = layout.type;
  directory->hasNan = stored[0] != std::byte{0};
  auto* const starts = reinterpret_cast<std::uint32_t*>(directory + 1);
  std::memcpy(starts + layout.tileCount, &stored[1], layout.tileCount);
  layout.sortByBin(directory->binOfTile(), starts);

  directory->offsets[0] = layout.directoryBytes();
  const std::byte* next = &stored[1 + layout.tileCount];
  withScalarType(layout.type,
                 [&]<typename T>(T)
                 {
                   for (std::size_t bin = 0; bin < layout.binCount; ++bin)
                   {
                     std::array<T, 2> ends{};
                     std::uint32_t size = 0;
                     std::memcpy(ends.data(), next, sizeof(ends));
                     std::memcpy(&size, next + sizeof(ends), sizeof(size));
                     next += sizeof(ends) + sizeof(size);
                     if (size > layout.tilesPerBin * tileSamples * sizeof(T) + 1 +
                                    DataFile::checksumSize ||
                         size <= DataFile::checksumSize)
                       throw CorruptData("a bin has the wrong size");
                     directory->ranges[bin] = {roundedDown(ends[0]), roundedDown(ends[1])};
                     directory->offsets[bin + 1] = directory->offsets[bin] + size;
                   }
                 });
}

} // namespace isoindex
