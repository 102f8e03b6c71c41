#include "Index/Build/Grid/TileWriter.h"

#include <functional>

namespace isoindex
{
namespace
{

template <typename T>
void copyPadded(const GridView& values, const Box& halo, const TileLayout& layout, T* out)
{
  const Box& own = values.box;
  const std::int64_t before = own.begin[0] - halo.begin[0];
  const std::int64_t width = own.size()[0];
  const auto nearest = [&](int axis, std::int64_t local)
  { return std::clamp(halo.begin[axis] + local, own.begin[axis], own.end[axis] - 1); };
  forEachRow(
      Box{{}, {1, tileSide * layout.counts[1], tileSide * layout.counts[2]}},
      [&](const Index3& row)
      {
        const T* source = values.at<T>({own.begin[0], nearest(1, row[1]), nearest(2, row[2])});
        T* target = out + row[1] * layout.strides[1] + row[2] * layout.strides[2];
        std::fill_n(target, before, source[0]);
        std::memcpy(target + before, source, width * sizeof(T));
        std::fill(target + before + width, target + layout.strides[1], source[width - 1]);
      });
}

/// For each tile, the least value under `precedes` among the samples that share a cell with it or
/// lie up to two steps from it along an axis. These are the ends of all edges whose points need the
/// tile. NaN is ignored.
template <typename T, typename Precedes>
std::vector<T> extremesAround(const T* samples, const TileLayout& layout, T none, Precedes precedes)
{
  const Index3 size{tileSide * layout.counts[0], tileSide * layout.counts[1],
                    tileSide * layout.counts[2]};
  const auto include = [precedes](const T* __restrict from, std::int64_t count, T* __restrict into)
  {
    for (std::int64_t i = 0; i < count; ++i)
      into[i] = precedes(from[i], into[i]) ? from[i] : into[i];
  };
  // Layers from `first - reach` to `first + 3 + reach`, as far as they exist.
  const auto includeLayers = [&](const T* layers, std::int64_t stride, int axis, std::int64_t first,
                                 std::int64_t reach, std::span<T> into)
  {
    for (std::int64_t layer = std::max<std::int64_t>(first - reach, 0);
         layer < std::min(first + tileSide + reach, size[axis]); ++layer)
      include(layers + layer * stride, std::ssize(into), into.data());
  };

  std::vector<T> extremes;
  extremes.reserve(layout.tileCount);
  std::array<std::vector<T>, 3> planes; // By their reach along z.
  std::array<std::vector<T>, 3> rows;   // Indexed by their remaining reach along x.
  for (std::int64_t k = 0; k < size[2]; k += tileSide)
  {
    planes[0].assign(size[0] * size[1], none);
    includeLayers(samples, layout.strides[2], 2, k, 0, planes[0]);
    for (std::int64_t reach = 1; reach <= 2; ++reach)
    {
      planes[reach] = planes[reach - 1];
      for (const std::int64_t layer : {k - reach, k + tileSide - 1 + reach})
        if (layer >= 0 && layer < size[2])
          include(samples + layer * layout.strides[2], size[0] * size[1], planes[reach].data());
    }
    for (std::int64_t j = 0; j < size[1]; j += tileSide)
    {
      for (std::vector<T>& row : rows)
        row.assign(static_cast<std::uint32_t>(size[0]), none);
      includeLayers(planes[0].data(), size[0], 1, j, 2, rows[0]);
      includeLayers(planes[2].data(), size[0], 1, j, 0, rows[0]);
      includeLayers(planes[1].data(), size[0], 1, j, 1, rows[1]);
      includeLayers(planes[0].data(), size[0], 1, j, 0, rows[2]);
      for (std::int64_t reach = 1; reach <= 2; ++reach)
      {
        include(rows[reach].data() + reach, size[0] - reach, rows[0].data());
        include(rows[reach].data(), size[0] - reach, rows[0].data() + reach);
      }
      for (std::int64_t i = 0; i < size[0]; i += tileSide)
        extremes.push_back(*std::min_element(&rows[0][i], &rows[0][i] + tileSide, precedes));
    }
  }
  return extremes;
}

template <typename T>
bool hasNan(const T* samples, const TileLayout& layout)
{
  int found = 0;
  if constexpr (std::is_floating_point_v<T>)
    for (std::int64_t k = 0; k < tileSide * layout.counts[2]; ++k)
      for (const T sample : std::span(samples + k * layout.strides[2],
                                      tileSide * layout.counts[1] * layout.strides[1]))
        found |= std::isnan(sample) ? 1 : 0;
  return found != 0;
}

} // namespace

/// Splits the tiles in half by the key with the widest spread, as a k-d tree does. The bins that
/// one isovalue needs then form few contiguous runs.
void TileWriter::split(const TileLayout& layout, std::size_t firstBin, std::size_t endBin,
                       std::size_t keyCount)
{
  if (endBin - firstBin < 2)
    return;
  const std::size_t middleBin = (firstBin + endBin) / 2;
  Tile* const first = tiles_.data() + layout.firstOfBin(firstBin);
  Tile* const end = tiles_.data() + layout.firstOfBin(endBin);
  std::array<ValueRange, 3> spreads;
  for (const Tile& tile : std::span(first, end))
    for (std::size_t key = 0; key < spreads.size(); ++key)
      spreads[key].include({tile.keys[key], tile.keys[key]});
  const std::size_t key =
      std::ranges::max_element(spreads.begin(), spreads.begin() + keyCount, {},
                               [](const ValueRange& spread) { return spread.high - spread.low; }) -
      spreads.begin();
  std::nth_element(first, tiles_.data() + layout.firstOfBin(middleBin), end,
                   [key](const Tile& a, const Tile& b) { return a.keys[key] < b.keys[key]; });
  split(layout, firstBin, middleBin, keyCount);
  split(layout, middleBin, endBin, keyCount);
}

template <typename T>
std::vector<WrittenBin> TileWriter::writeAs(const TileLayout& layout, Order order,
                                            Compression compression, std::vector<std::byte>& out)
{
  using Limits = std::numeric_limits<T>;
  const T top = Limits::has_infinity ? Limits::infinity() : Limits::max();
  const T bottom = Limits::has_infinity ? -Limits::infinity() : Limits::lowest();
  const auto* samples = reinterpret_cast<const T*>(samples_.data());
  const std::vector<T> lows = extremesAround(samples, layout, top, std::less<T>());
  const std::vector<T> highs = extremesAround(samples, layout, bottom, std::greater<T>());

  tiles_.clear();
  forEachIndex({{}, layout.counts},
               [&](const Index3& at)
               {
                 const auto number = static_cast<std::uint32_t>(tiles_.size());
                 const auto key = [](auto value)
                 { return std::clamp(static_cast<double>(value), -1e300, 1e300); };
                 tiles_.push_back({order == Order::ByValue
                                       ? std::array{key(lows[number]), key(highs[number]), 0.0}
                                       : std::array{key(at[2]), key(at[1]), key(at[0])},
                                   number});
               });
  split(layout, 0, layout.binCount, order == Order::ByValue ? 2 : 3);

  const std::size_t start = out.size();
  out.resize(start + layout.directoryBytes());
  out[start] = static_cast<std::byte>(hasNan(samples, layout));
  auto* const binOfTile = reinterpret_cast<std::uint8_t*>(&out[start + 1]);
  std::vector ranges(layout.binCount, std::array{top, bottom});
  for (std::size_t bin = 0; bin < layout.binCount; ++bin)
    for (std::size_t place = layout.firstOfBin(bin); place < layout.firstOfBin(bin + 1); ++place)
    {
      const std::uint32_t tile = tiles_[place].number;
      binOfTile[tile] = static_cast<std::uint8_t>(bin);
      ranges[bin] = {std::min(ranges[bin][0], lows[tile]), std::max(ranges[bin][1], highs[tile])};
    }
  starts_.resize(layout.tileCount);
  layout.sortByBin(binOfTile, starts_.data());

  std::vector<WrittenBin> bins;
  for (std::size_t bin = 0, record = start + 1 + layout.tileCount; bin < layout.binCount; ++bin)
  {
    const std::size_t before = out.size();
    encodeTiles(layout.placesOf({starts_.data() + layout.firstOfBin(bin),
                                 starts_.data() + layout.firstOfBin(bin + 1)}),
                samples_.data(), compression, out);
    out.resize(out.size() + DataFile::checksumSize);
    const auto size = static_cast<std::uint32_t>(out.size() - before);
    std::memcpy(&out[record], ranges[bin].data(), 2 * sizeof(T));
    std::memcpy(&out[record + 2 * sizeof(T)], &size, sizeof(size));
    record += 2 * sizeof(T) + sizeof(size);
    bins.push_back({{roundedDown(ranges[bin][0]), roundedDown(ranges[bin][1])}, size});
  }
  return bins;
}

std::vector<WrittenBin> TileWriter::write(const GridView& values, const Box& halo, Order order,
                                          Compression compression, std::vector<std::byte>& out)
{
  const TileLayout layout(halo.size(), values.type);
  samples_.resize(std::max(samples_.size(), layout.arrayBytes()));
  return withScalarType(values.type,
                        [&]<typename T>(T)
                        {
                          copyPadded(values, halo, layout, reinterpret_cast<T*>(samples_.data()));
                          return writeAs<T>(layout, order, compression, out);
                        });
}

} // namespace isoindex
