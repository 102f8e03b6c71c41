#include "Kernels/Grid/Classify.h"

#include <cmath>
#include <limits>
#include <optional>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Kernels/Grid/Classify.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace isoindex::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

/// The least T that is at least `isovalue`, if there is one.
template <typename T>
std::optional<T> leastInside(double isovalue)
{
  using Limits = std::numeric_limits<T>;
  if (std::isnan(isovalue))
    return std::nullopt;
  if constexpr (std::is_floating_point_v<T>)
  {
    const double largest = Limits::max();
    const auto nearest =
        static_cast<T>(std::isinf(isovalue) ? isovalue : std::clamp(isovalue, -largest, largest));
    return nearest < isovalue ? std::nextafter(nearest, Limits::infinity()) : nearest;
  }
  else
  {
    const double ceiling = std::max(std::ceil(isovalue), static_cast<double>(Limits::lowest()));
    if (ceiling >= std::ldexp(1.0, Limits::digits))
      return std::nullopt;
    return static_cast<T>(ceiling);
  }
}

/// Runs of samples that are read in an interleaved order, because memory delivers several streams
/// faster than one.
struct Runs
{
  std::size_t length = 0;
  std::int64_t ahead = 0; ///< How many samples further on to prefetch. Zero for none.
  std::int64_t count = 1;
  std::int64_t sampleStep = 0;
  std::int64_t wordStep = 0;
};

/// With `Measures`, `extremes` has 128 entries for each word of a run: the minimum of each lane,
/// and then the maximum. One lane may accumulate others of the same segment.
template <bool Measures, typename T>
HWY_INLINE bool classifyRuns(const T* samples, const Runs runs, T threshold, Word* inside,
                             T* HWY_RESTRICT extremes)
{
  const hn::CappedTag<T, wordBits> d;
  const auto least = hn::Set(d, threshold);
  // NaN propagates into a sum. Opposite infinities also give NaN, which merely causes a slower
  // check.
  auto sums = hn::Zero(d);
  const std::ptrdiff_t ahead = runs.ahead * sizeof(T);
  const auto classifyWord = [&](const T* first, [[maybe_unused]] std::size_t word) HWY_ATTR
  {
    for (std::size_t line = 0; ahead != 0 && line < wordBits * sizeof(T); line += 64)
    {
      const std::uintptr_t address = reinterpret_cast<std::uintptr_t>(first) + line + ahead;
      // NOLINTNEXTLINE(performance-no-int-to-ptr): a pointer may not pass its array's end.
      __builtin_prefetch(reinterpret_cast<const void*>(address));
    }
    Word outside = 0;
    [[maybe_unused]] auto sum = hn::Zero(d);
    [[maybe_unused]] auto low = hn::Zero(d);
    [[maybe_unused]] auto high = hn::Zero(d);
#pragma GCC unroll 16
    for (std::size_t lane = 0; lane < wordBits; lane += hn::Lanes(d))
    {
      const auto values = hn::LoadU(d, first + lane);
      Word bits = 0;
      hn::StoreMaskBits(d, hn::Lt(values, least), reinterpret_cast<std::uint8_t*>(&bits));
      outside |= bits << lane;
      if constexpr (std::is_floating_point_v<T>)
        sum = lane == 0 ? values : hn::Add(sum, values);
      if constexpr (Measures)
      {
        T* const lows = extremes + 2 * wordBits * word + lane / segmentWidth * segmentWidth;
        low = hn::Min(values, lane % segmentWidth == 0 ? hn::LoadU(d, lows) : low);
        high = hn::Max(values, lane % segmentWidth == 0 ? hn::LoadU(d, lows + wordBits) : high);
        if ((lane + hn::Lanes(d)) % segmentWidth == 0)
        {
          hn::StoreU(low, d, lows);
          hn::StoreU(high, d, lows + wordBits);
        }
      }
    }
    if constexpr (std::is_floating_point_v<T>)
      sums = hn::Add(sums, sum);
    return ~outside;
  };

  const std::size_t whole = runs.length / wordBits;
  const std::size_t rest = runs.length % wordBits;
  for (std::size_t word = 0; word < whole; ++word)
    for (std::int64_t run = 0; run < runs.count; ++run)
      inside[run * runs.wordStep + word] =
          classifyWord(samples + run * runs.sampleStep + word * wordBits, word);
  for (std::int64_t run = 0; rest > 0 && run < runs.count; ++run)
  {
    const T* const end = samples + run * runs.sampleStep + runs.length;
    Word& last = inside[run * runs.wordStep + whole];
    if (whole > 0)
    {
      last = classifyWord(end - wordBits, whole) >> (wordBits - rest);
    }
    else
    {
      std::array<T, wordBits> padded{};
      std::copy(end - rest, end, padded.begin());
      last = classifyWord(padded.data(), whole);
    }
  }
  if constexpr (std::is_floating_point_v<T>)
    return !hn::AllFalse(d, hn::IsNaN(sums));
  return false;
}

template <bool Measures, typename T>
bool classifyBox(const GridView& values, const Box& box, std::size_t run, double isovalue,
                 Word* inside, T* extremes = nullptr)
{
  const std::optional<T> threshold = leastInside<T>(isovalue);
  const std::size_t runs = box.count() / run;
  if (!threshold)
  {
    std::fill_n(inside, runs * wordsFor(run), Word{0});
    return Measures;
  }

  // The hardware prefetcher restarts at each page boundary, and after each gap.
  constexpr std::int64_t page = 4096 / sizeof(T);
  if constexpr (!Measures)
    if (runs == 1)
      return classifyRuns<false>(values.at<T>(box.begin), {run, page}, *threshold, inside,
                                 extremes);
  constexpr std::int64_t planesAtOnce = 3;
  const std::int64_t ahead = box.size()[0] < values.strides[1] ? values.strides[1] : 0;
  const auto rowWords = static_cast<std::int64_t>(wordsFor(run));
  const std::int64_t planeWords = box.size()[1] * rowWords;
  bool nan = false;
  for (std::int64_t k = box.begin[2]; k < box.end[2]; k += planesAtOnce)
  {
    const Runs rows{run, ahead, std::min(planesAtOnce, box.end[2] - k), values.strides[2],
                    planeWords};
    Word* words = inside + (k - box.begin[2]) * planeWords;
    for (std::int64_t j = box.begin[1]; j < box.end[1]; ++j, words += rowWords)
      nan |= classifyRuns<Measures>(values.at<T>({box.begin[0], j, k}), rows, *threshold, words,
                                    extremes);
  }
  return nan;
}

template <typename T>
bool measureBox(const GridView& values, const Box& box, double isovalue, Word* inside,
                std::vector<ValueRange>& segments)
{
  using Limits = std::numeric_limits<T>;
  const std::size_t width = box.size()[0];
  std::vector<T> extremes(2 * wordBits * wordsFor(width),
                          Limits::has_infinity ? Limits::infinity() : Limits::max());
  for (std::size_t word = 0; word < wordsFor(width); ++word)
    std::fill_n(&extremes[(2 * word + 1) * wordBits], wordBits,
                Limits::has_infinity ? -Limits::infinity() : Limits::lowest());
  segments.clear();
  if (classifyBox<true, T>(values, box, width, isovalue, inside, extremes.data()))
    return std::is_floating_point_v<T>;
  for (std::size_t first = 0; first < width; first += segmentWidth)
  {
    // In a partial last word the lanes are shifted, so each of its segments takes the range of all
    // lanes.
    const bool isInWhole = first / wordBits < width / wordBits;
    const T* lows = &extremes[first / wordBits * 2 * wordBits + (isInWhole ? first % wordBits : 0)];
    const std::size_t count = isInWhole ? segmentWidth : wordBits;
    segments.push_back({roundedDown(std::ranges::min(std::span(lows, count))),
                        roundedDown(std::ranges::max(std::span(lows + wordBits, count)))});
  }
  return false;
}

bool measure(const GridView& values, const Box& box, double isovalue, Word* inside,
             std::vector<ValueRange>& segments)
{
  return withScalarType(
      values.type, [&](auto zero) HWY_ATTR
      { return measureBox<decltype(zero)>(values, box, isovalue, inside, segments); });
}

template <typename T>
void classifySegmentsOf(const GridView& values, const Box& box, double isovalue,
                        std::span<const ValueRange> segments, Word* HWY_RESTRICT inside)
{
  const Index3 size = box.size();
  const std::size_t width = size[0];
  const std::size_t rowWords = wordsFor(width);
  const std::optional<T> threshold = leastInside<T>(isovalue);
  std::vector<Word> known(rowWords + 1);
  std::vector<std::size_t> crossed;
  for (std::size_t first = 0; threshold && first < width; first += segmentWidth)
    if (const ValueRange& range = segments[first / segmentWidth]; isovalue <= range.low)
      setBits(known.data(), first, segmentWidth);
    else if (isovalue <= range.high)
      crossed.push_back(first);

  // With this many crossed segments, streaming whole rows is faster than picking them out.
  if (12 * crossed.size() > segments.size() * std::min<std::size_t>(sizeof(T), 4))
  {
    classifyBox<false, T>(values, box, width, isovalue, inside);
    return;
  }

  const hn::CappedTag<T, segmentWidth> d;
  const auto least = hn::Set(d, threshold.value_or(T{}));
  for (std::int64_t k = 0; k < size[2]; ++k)
    for (std::int64_t j = 0; j < size[1]; ++j, inside += rowWords)
    {
      const T* const row = values.at<T>(box.begin) + j * values.strides[1] + k * values.strides[2];
      const T* const above = k + 1 < size[2] ? row + values.strides[2] : row;
      for (std::size_t word = 0; word < rowWords; ++word)
        inside[word] = known[word];
      for (const std::size_t first : crossed)
      {
        const std::size_t count = std::min(segmentWidth, width - first);
        __builtin_prefetch(above + first);
        __builtin_prefetch(above + first + count - 1);
        Word outside = 0;
        if (count == segmentWidth)
          for (std::size_t lane = 0; lane < segmentWidth; lane += hn::Lanes(d))
          {
            Word bits = 0;
            hn::StoreMaskBits(d, hn::Lt(hn::LoadU(d, row + first + lane), least),
                              reinterpret_cast<std::uint8_t*>(&bits));
            outside |= bits << lane;
          }
        else
          for (std::size_t lane = 0; lane < count; ++lane)
            outside |= Word{row[first + lane] < hn::GetLane(least)} << lane;
        inside[first / wordBits] |= (~outside & lowBits(segmentWidth)) << first % wordBits;
      }
    }
}

void classifySegments(const GridView& values, const Box& box, double isovalue,
                      std::span<const ValueRange> segments, Word* inside)
{
  withScalarType(values.type, [&](auto zero) HWY_ATTR
                 { classifySegmentsOf<decltype(zero)>(values, box, isovalue, segments, inside); });
}

/// Writes the 4 x 4 words of 16 tiles along x. `crossed` has the bits of the tiles to look at, and
/// `inside` those of the others.
template <typename T>
HWY_INLINE void classifyTileRow(const T* samples, const Index3& strides, T threshold, Word inside,
                                Word crossed, Word* HWY_RESTRICT rows, std::int64_t rowsPerPlane)
{
  const hn::CappedTag<T, wordBits> d;
  const auto least = hn::Set(d, threshold);
  const std::int64_t dy = strides[1];
  const std::int64_t dz = strides[2];
  for (std::int64_t z = 0; crossed != 0 && z < tileSide; ++z)
  {
    std::array<Word, tileSide> outside{};
    for (Word left = crossed; left != 0;)
    {
      const std::size_t lane = std::countr_zero(left) & ~(hn::Lanes(d) - 1);
      left &= ~(lowBits(hn::Lanes(d)) << lane);
#pragma GCC unroll 4
      for (std::int64_t y = 0; y < tileSide; ++y)
      {
        Word bits = 0;
        hn::StoreMaskBits(d, hn::Lt(hn::LoadU(d, samples + lane + y * dy + z * dz), least),
                          reinterpret_cast<std::uint8_t*>(&bits));
        outside[y] |= bits << lane;
      }
    }
#pragma GCC unroll 4
    for (std::int64_t y = 0; y < tileSide; ++y)
      rows[z * rowsPerPlane + y] = inside | (crossed & ~outside[y]);
  }
  for (std::int64_t z = 0; crossed == 0 && z < tileSide; ++z)
    std::fill_n(rows + z * rowsPerPlane, tileSide, inside);
}

template <typename T>
void classifyTilesOf(const GridView& values, const TileBins& bins, double isovalue, Word* inside)
{
  const Index3 size = values.box.size();
  const std::optional<T> threshold = leastInside<T>(isovalue);
  if (!threshold || size[0] != wordBits)
    std::fill_n(inside, wordsFor(product(size)) + 1, Word{0});
  if (!threshold)
    return;

  // Each tile's state has bit 0 set if the tile is wholly inside, and bit 1 if its samples must be
  // compared.
  constexpr std::int64_t tilesPerWord = wordBits / tileSide;
  constexpr Word lowest = 0x1111111111111111;
  std::array<std::uint8_t, mostBins> states{};
  for (std::size_t bin = 0; bin < bins.binCount; ++bin)
    states[bin] = isovalue <= bins.ranges[bin].low ? 1 : isovalue <= bins.ranges[bin].high ? 2 : 0;

  const std::uint8_t* binOf = bins.binOfTile;
  for (std::int64_t k = 0; k < size[2]; k += tileSide)
    for (std::int64_t j = 0; j < size[1]; j += tileSide)
      for (std::int64_t i = 0; i < size[0]; i += wordBits)
      {
        const std::int64_t count = std::min(tilesPerWord, bins.counts[0] - i / tileSide);
        Word packed = 0;
        if (count == tilesPerWord)
#pragma GCC unroll 16
          for (std::int64_t tile = 0; tile < tilesPerWord; ++tile)
            packed |= Word{states[binOf[tile]]} << tileSide * tile;
        else
          for (std::int64_t tile = 0; tile < count; ++tile)
            packed |= Word{states[binOf[tile]]} << tileSide * tile;
        binOf += count;

        const bool isWhole =
            size[0] == wordBits && j + tileSide <= size[1] && k + tileSide <= size[2];
        std::array<Word, tileSide * tileSide> rows;
        classifyTileRow(
            static_cast<const T*>(values.data) + i + j * values.strides[1] + k * values.strides[2],
            values.strides, *threshold, (packed & lowest) * 15, (packed >> 1 & lowest) * 15,
            isWhole ? inside + j + k * size[1] : rows.data(), isWhole ? size[1] : tileSide);
        if (isWhole || (packed == 0 && size[0] != wordBits))
          continue;
        for (std::int64_t z = 0; z < std::min(tileSide, size[2] - k); ++z)
          for (std::int64_t y = 0; y < std::min(tileSide, size[1] - j); ++y)
            if (const std::int64_t row = j + y + (k + z) * size[1]; size[0] == wordBits)
              inside[row] = rows[tileSide * z + y];
            else
              orBits(inside, i + row * size[0], rows[tileSide * z + y] & lowBits(size[0] - i));
      }
}

void classifyByTiles(const GridView& values, const TileBins& bins, double isovalue, Word* inside)
{
  withScalarType(values.type, [&](auto zero) HWY_ATTR
                 { classifyTilesOf<decltype(zero)>(values, bins, isovalue, inside); });
}

bool classify(const GridView& values, const Box& box, std::size_t run, double isovalue,
              Word* inside)
{
  return withScalarType(
      values.type, [&](auto zero) HWY_ATTR
      { return classifyBox<false, decltype(zero)>(values, box, run, isovalue, inside); });
}

} // namespace isoindex::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace isoindex
{

HWY_EXPORT(classify);
HWY_EXPORT(classifyByTiles);
HWY_EXPORT(measure);
HWY_EXPORT(classifySegments);

bool classifyAndMeasure(const GridView& values, const Box& box, double isovalue, Word* inside,
                        std::vector<ValueRange>& segments)
{
  return HWY_DYNAMIC_DISPATCH(measure)(values, box, isovalue, inside, segments);
}

void classifyBySegments(const GridView& values, const Box& box, double isovalue,
                        std::span<const ValueRange> segments, Word* inside)
{
  HWY_DYNAMIC_DISPATCH(classifySegments)(values, box, isovalue, segments, inside);
}

void classifyTiles(const GridView& values, const TileBins& bins, double isovalue, Word* inside)
{
  HWY_DYNAMIC_DISPATCH(classifyByTiles)(values, bins, isovalue, inside);
}

bool classifySamples(const GridView& values, const Box& box, std::size_t run, double isovalue,
                     Word* inside)
{
  return HWY_DYNAMIC_DISPATCH(classify)(values, box, run, isovalue, inside);
}

} // namespace isoindex
#endif
