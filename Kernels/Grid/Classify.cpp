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

/// The processor's own prefetcher starts anew on each page, so this one runs a page ahead.
constexpr std::size_t pageBytes = 4096;

/// `ahead` is the distance in bytes to the samples that are to be fetched meanwhile.
template <typename T>
HWY_INLINE bool classifyRun(const T* samples, std::size_t count, T threshold, std::ptrdiff_t ahead,
                            Word* inside)
{
  const hn::CappedTag<T, wordBits> d;
  const auto least = hn::Set(d, threshold);
  // A sum keeps a NaN. It also makes one of opposite infinities, which only costs a closer look.
  auto sums = hn::Zero(d);
  const auto classifyWord = [&](const T* first) HWY_ATTR
  {
    for (std::size_t line = 0; line < wordBits * sizeof(T); line += 64)
    {
      const std::uintptr_t address = reinterpret_cast<std::uintptr_t>(first) + line + ahead;
      // NOLINTNEXTLINE(performance-no-int-to-ptr): a pointer may not pass its array's end.
      __builtin_prefetch(reinterpret_cast<const void*>(address));
    }
    Word outside = 0;
    [[maybe_unused]] auto sum = hn::Zero(d);
#pragma GCC unroll 16
    for (std::size_t lane = 0; lane < wordBits; lane += hn::Lanes(d))
    {
      const auto values = hn::LoadU(d, first + lane);
      Word bits = 0;
      hn::StoreMaskBits(d, hn::Lt(values, least), reinterpret_cast<std::uint8_t*>(&bits));
      outside |= bits << lane;
      if constexpr (std::is_floating_point_v<T>)
        sum = lane == 0 ? values : hn::Add(sum, values);
    }
    if constexpr (std::is_floating_point_v<T>)
      sums = hn::Add(sums, sum);
    return ~outside;
  };

  const std::size_t whole = count / wordBits;
  const std::size_t rest = count % wordBits;
  for (std::size_t word = 0; word < whole; ++word)
    inside[word] = classifyWord(samples + word * wordBits);
  if (rest > 0 && whole > 0)
  {
    inside[whole] = classifyWord(samples + count - wordBits) >> (wordBits - rest);
  }
  else if (rest > 0)
  {
    std::array<T, wordBits> padded{};
    std::copy_n(samples, rest, padded.begin());
    inside[0] = classifyWord(padded.data());
  }
  if constexpr (std::is_floating_point_v<T>)
    return !hn::AllFalse(d, hn::IsNaN(sums));
  return false;
}

template <typename T>
bool classifyBox(const GridView& values, const Box& box, std::size_t run, double isovalue,
                 Word* inside)
{
  const std::optional<T> threshold = leastInside<T>(isovalue);
  const std::size_t runs = box.count() / run;
  if (!threshold)
  {
    std::fill_n(inside, runs * wordsFor(run), Word{0});
    return false;
  }
  if (runs == 1)
    return classifyRun(values.at<T>(box.begin), run, *threshold, pageBytes, inside);
  const std::int64_t rows = box.size()[1];
  const auto rowsAhead = std::min<std::int64_t>(pageBytes / (run * sizeof(T)) + 1, rows);
  const std::ptrdiff_t inPlane = rowsAhead * values.strides[1] * sizeof(T);
  const std::ptrdiff_t acrossPlanes =
      inPlane + (values.strides[2] - rows * values.strides[1]) * sizeof(T);
  bool nan = false;
  for (std::int64_t k = box.begin[2]; k < box.end[2]; ++k)
    for (std::int64_t j = box.begin[1]; j < box.end[1]; ++j, inside += wordsFor(run))
      nan |= classifyRun(values.at<T>({box.begin[0], j, k}), run, *threshold,
                         j + rowsAhead < box.end[1] ? inPlane : acrossPlanes, inside);
  return nan;
}

bool classify(const GridView& values, const Box& box, std::size_t run, double isovalue,
              Word* inside)
{
  return withScalarType(values.type,
                        [&](auto zero) HWY_ATTR {
                          return classifyBox<decltype(zero)>(values, box, run, isovalue, inside);
                        });
}

} // namespace isoindex::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace isoindex
{

HWY_EXPORT(classify);

bool classifySamples(const GridView& values, const Box& box, std::size_t run, double isovalue,
                     Word* inside)
{
  return HWY_DYNAMIC_DISPATCH(classify)(values, box, run, isovalue, inside);
}

} // namespace isoindex
#endif
