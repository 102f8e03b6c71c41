#include "Kernels/Mesh/Bands.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>

namespace isoindex
{
namespace
{

/// The smallest float that is at least the isovalue, so that floats can be compared without
/// conversion.
float leastFloatFrom(double isovalue)
{
  const auto nearest = static_cast<float>(isovalue);
  return nearest < isovalue ? std::nextafter(nearest, std::numeric_limits<float>::infinity())
                            : nearest;
}

template <typename T>
void classify(const ArrayView& view, std::int64_t count, std::span<const double> sorted,
              Band* __restrict bands)
{
  if constexpr (std::is_floating_point_v<T>)
  {
    if (view.stride == 1 && sorted.size() == 1)
    {
      const auto* __restrict values = static_cast<const T*>(view.data);
      const T threshold = sizeof(T) == 4 ? leastFloatFrom(sorted[0]) : sorted[0];
      for (std::int64_t i = 0; i < count; ++i)
        bands[i] = Band{values[i] >= threshold} - Band{std::isnan(values[i])};
      return;
    }
  }
  for (std::int64_t i = 0; i < count; ++i)
  {
    const auto value = static_cast<Exact<T>>(view.at<T>(i));
    const auto reached =
        std::ranges::partition_point(sorted, [&](double isovalue) { return value >= isovalue; });
    bands[i] = std::isnan(value) ? bandOfNan : static_cast<Band>(reached - sorted.begin());
  }
}

} // namespace

std::vector<double> sortedIsovalues(std::vector<double> isovalues)
{
  std::erase_if(isovalues, [](double isovalue) { return std::isnan(isovalue); });
  if (isovalues.size() >= bandOfNan)
    throw std::length_error("A mesh can be contoured at 65534 isovalues at most.");
  std::ranges::sort(isovalues);
  return isovalues;
}

void classifyPoints(const ArrayView& values, std::int64_t count, std::span<const double> sorted,
                    Band* bands)
{
  withScalarType(values.type, [&]<typename T>(T) { classify<T>(values, count, sorted, bands); });
}

} // namespace isoindex
