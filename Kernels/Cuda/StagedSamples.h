// Reads samples of any type from a batch.
#pragma once

#include "Kernels/Core/Sample.h"

namespace isoindex::device
{

template <typename T>
ISOINDEX_HOST_DEVICE Sample sampleOf(const std::byte* values, std::int64_t index)
{
  return Sample::of(reinterpret_cast<const T*>(values)[index]);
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

} // namespace isoindex::device
