// A sample of any type, exactly. A GPU has no long double for 64-bit integers.
#pragma once

#include "Kernels/HostDevice.h"
#include "Kernels/ScalarType.h"

#include <cmath>
#include <cstddef>

namespace isoindex::device
{

/// Its value is the sum. Only a 64-bit integer has a `rest`.
struct Sample
{
  double most = 0;
  double rest = 0;

  ISOINDEX_HOST_DEVICE bool isFinite() const { return std::isfinite(most); }

  ISOINDEX_HOST_DEVICE double minus(const Sample& other) const
  {
    return rest == other.rest ? most - other.most : (most - other.most) + (rest - other.rest);
  }

  ISOINDEX_HOST_DEVICE bool reaches(double isovalue) const
  {
    return rest == 0 ? most >= isovalue : minus({isovalue}) >= 0;
  }
};

template <typename T>
ISOINDEX_HOST_DEVICE Sample sampleOf(const std::byte* values, std::int64_t index)
{
  const T value = reinterpret_cast<const T*>(values)[index];
  if constexpr (std::is_integral_v<T> && sizeof(T) == 8)
    return {static_cast<double>(value - value % 2048), static_cast<double>(value % 2048)};
  else
    return {static_cast<double>(value)};
}

/// All threads take the same branch, so this costs a GPU little, and the passes are compiled once.
ISOINDEX_HOST_DEVICE inline Sample sampleAt(ScalarType type, const std::byte* values,
                                            std::int64_t index)
{
  switch (type)
  {
  case ScalarType::Int8:
    return sampleOf<std::int8_t>(values, index);
  case ScalarType::UInt8:
    return sampleOf<std::uint8_t>(values, index);
  case ScalarType::Int16:
    return sampleOf<std::int16_t>(values, index);
  case ScalarType::UInt16:
    return sampleOf<std::uint16_t>(values, index);
  case ScalarType::Int32:
    return sampleOf<std::int32_t>(values, index);
  case ScalarType::UInt32:
    return sampleOf<std::uint32_t>(values, index);
  case ScalarType::Int64:
    return sampleOf<std::int64_t>(values, index);
  case ScalarType::UInt64:
    return sampleOf<std::uint64_t>(values, index);
  case ScalarType::Float32:
    return sampleOf<float>(values, index);
  default:
    return sampleOf<double>(values, index);
  }
}

ISOINDEX_HOST_DEVICE inline double coordinateAt(ScalarType type, const std::byte* values,
                                                std::int64_t index)
{
  return (type == ScalarType::Float32 ? sampleOf<float>(values, index)
                                      : sampleOf<double>(values, index))
      .most;
}

/// The share of the way to `end`. An edge with one infinite end is crossed at the other.
ISOINDEX_HOST_DEVICE inline double weightBetween(const Sample& start, const Sample& end,
                                                 double isovalue)
{
  if (!start.isFinite() || !end.isFinite())
    return start.isFinite() ? 0 : end.isFinite() ? 1 : 0.5;
  if (const double span = end.minus(start); std::isfinite(span))
    return Sample{isovalue}.minus(start) / span;
  return (isovalue / 2 - start.most / 2) / (end.most / 2 - start.most / 2);
}

} // namespace isoindex::device
