// A strided, non-owning view of an array of numbers.
#pragma once

#include "Kernels/Core/ScalarType.h"

#include <array>
#include <cstring>
#include <span>

namespace isoindex
{

using Point = std::array<double, 3>;

/// One component of a field, over a mesh's points or cells.
struct ArrayView
{
  ScalarType type = ScalarType::Float32;
  const void* data = nullptr;
  std::int64_t stride = 1; ///< Counted in values. Zero makes the array constant.

  template <typename T>
  T at(std::int64_t index) const
  {
    return static_cast<const T*>(data)[index * stride];
  }

  /// Converts one value to a double. It dispatches on the type at each call, so avoid it in hot
  /// loops.
  double real(std::int64_t index) const
  {
    return withScalarType(type, [&]<typename T>(T) { return static_cast<double>(at<T>(index)); });
  }

  ArrayView from(std::int64_t first) const
  {
    return {type, static_cast<const std::byte*>(data) + first * stride * byteSize(type), stride};
  }
};

/// Copies the values at `indices` to `out`, `outStride` values apart.
template <typename Indices>
void gatherValues(const ArrayView& source, const Indices& indices, void* out,
                  std::int64_t outStride = 1)
{
  withScalarType(source.type,
                 [&]<typename T>(T)
                 {
                   auto* next = static_cast<T*>(out);
                   for (const auto index : indices)
                   {
                     *next = source.at<T>(static_cast<std::int64_t>(index));
                     next += outStride;
                   }
                 });
}

/// Copies the first `count` values to `out`, without gaps.
inline void packValues(const ArrayView& source, std::int64_t count, void* out)
{
  withScalarType(source.type,
                 [&]<typename T>(T)
                 {
                   for (std::int64_t i = 0; i < count; ++i)
                     static_cast<T*>(out)[i] = source.at<T>(i);
                 });
}

} // namespace isoindex
