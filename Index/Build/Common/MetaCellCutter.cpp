#include "Index/Build/Common/MetaCellCutter.h"

#include <cmath>
#include <cstring>

namespace isoindex
{
namespace
{

template <typename T>
void copyBox(const GridView& slab, const Box& box, T* out)
{
  const std::int64_t width = box.size()[0];
  const std::int64_t stride = slab.strides[0];
  forEachRow(box,
             [&](const Index3& row)
             {
               const T* source = slab.at<T>(row);
               if (stride == 1)
                 std::memcpy(out, source, width * sizeof(T));
               else
                 for (std::int64_t i = 0; i < width; ++i)
                   out[i] = source[i * stride];
               out += width;
             });
}

/// Reduces the planes element-wise first, which the compiler can vectorise even though samples may
/// be NaN. `extremes` has room for two planes.
template <typename T>
ValueRange rangeOf(const GridView& block, const Box& box, T* extremes)
{
  using Limits = std::numeric_limits<T>;
  const T top = Limits::has_infinity ? Limits::infinity() : Limits::max();
  const T bottom = Limits::has_infinity ? -Limits::infinity() : Limits::lowest();
  const Index3 size = box.size();
  const std::int64_t row = block.strides[1];
  const std::int64_t count = (size[1] - 1) * row + size[0];
  T* __restrict lows = extremes;
  T* __restrict highs = extremes + count;
  std::fill_n(lows, count, top);
  std::fill_n(highs, count, bottom);
  for (std::int64_t k = box.begin[2]; k < box.end[2]; ++k)
  {
    const T* __restrict plane = block.at<T>({box.begin[0], box.begin[1], k});
    for (std::int64_t i = 0; i < count; ++i)
    {
      lows[i] = plane[i] < lows[i] ? plane[i] : lows[i];
      highs[i] = plane[i] > highs[i] ? plane[i] : highs[i];
    }
  }
  T low = top;
  T high = bottom;
  for (std::int64_t j = 0; j < size[1]; ++j)
    for (std::int64_t i = j * row; i < j * row + size[0]; ++i)
    {
      low = std::min(low, lows[i]);
      high = std::max(high, highs[i]);
    }
  return {roundedDown(low), roundedDown(high)};
}

template <typename T>
ValueRange finiteRangeOf(const GridView& block, const Box& box)
{
  ValueRange range;
  forEachIndex(box,
               [&](const Index3& index)
               {
                 const double value = roundedDown(*block.at<T>(index));
                 if (std::isfinite(value))
                   range.include({value, value});
               });
  return range;
}

template <typename T>
bool allFinite(const T* samples, std::int64_t count)
{
  int others = 0;
  if constexpr (std::is_floating_point_v<T>)
    for (std::int64_t i = 0; i < count; ++i)
      others |= std::abs(samples[i]) <= std::numeric_limits<T>::max() ? 0 : 1;
  return others == 0;
}

/// Compares bytes, not values, because zero has two signs and NaN has many bit patterns.
template <typename T>
std::optional<std::uint64_t> constantOf(const GridView& block, const Box& box)
{
  const auto* first = reinterpret_cast<const std::byte*>(block.at<T>(box.begin));
  const std::size_t rowBytes = box.size()[0] * sizeof(T);
  bool same = std::memcmp(first, first + sizeof(T), rowBytes - sizeof(T)) == 0;
  forEachRow(box, [&](const Index3& row)
             { same = same && std::memcmp(first, block.at<T>(row), rowBytes) == 0; });
  std::uint64_t bytes = 0;
  std::memcpy(&bytes, first, sizeof(T));
  return same ? std::optional(bytes) : std::nullopt;
}

} // namespace

CutMetaCell MetaCellCutter::cut(const GridView& slab, const Box& halo, const Box& described)
{
  CutMetaCell result;
  result.shape = {halo.size(), byteSize(slab.type)};
  samples_.resize(std::max(samples_.size(), result.shape.bytes()));
  extremes_.resize(std::max(extremes_.size(), 2 * result.shape.bytes() / halo.size()[2]));
  result.samples = samples_.data();
  const GridView block = GridView::packed(slab.type, samples_.data(), halo);
  withScalarType(slab.type,
                 [&]<typename T>(T)
                 {
                   copyBox(slab, halo, reinterpret_cast<T*>(samples_.data()));
                   const ValueRange range =
                       rangeOf(block, described, reinterpret_cast<T*>(extremes_.data()));
                   const bool reachesInfinity =
                       range.low <= range.high && (std::isinf(range.low) || std::isinf(range.high));
                   result.range = range;
                   result.isFinite = allFinite(block.at<T>(halo.begin), halo.count());
                   result.finiteRange =
                       reachesInfinity ? finiteRangeOf<T>(block, described) : range;
                   if (range.low >= range.high)
                     result.constant = constantOf<T>(block, described);
                 });
  return result;
}

} // namespace isoindex
