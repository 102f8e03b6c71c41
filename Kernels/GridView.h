// Samples of a regular grid that somebody else owns, and the grid's place in space.
#pragma once

#include "Kernels/Box.h"
#include "Kernels/ScalarType.h"

#include <array>
#include <cstddef>

namespace isoindex
{

/// One component of a field, over a box of the grid's samples.
struct GridView
{
  ScalarType type = ScalarType::Float32;
  const void* data = nullptr; ///< The sample at `box.begin`.
  Box box;
  Index3 strides{}; ///< In samples. All zero for a constant.

  /// A view of one component of tuples that fill `box` with x running fastest.
  static GridView packed(ScalarType type, const void* tuples, const Box& box,
                         std::int64_t components = 1, std::int64_t component = 0)
  {
    const Index3 size = box.size();
    return {type,
            static_cast<const std::byte*>(tuples) + component * byteSize(type),
            box,
            {components, components * size[0], components * size[0] * size[1]}};
  }

  template <typename T>
  const T* at(const Index3& index) const
  {
    return static_cast<const T*>(data) + (index[0] - box.begin[0]) * strides[0] +
           (index[1] - box.begin[1]) * strides[1] + (index[2] - box.begin[2]) * strides[2];
  }
};

/// Sample `index`, counted from zero, lies at `origin + direction * (spacing * (first + index))`.
struct ImageGeometry
{
  Index3 dimensions{};
  Index3 first{};
  std::array<double, 3> origin{};
  std::array<double, 3> spacing{1, 1, 1};
  std::array<double, 9> direction{1, 0, 0, 0, 1, 0, 0, 0, 1}; ///< Row by row.

  bool operator==(const ImageGeometry&) const = default;

  bool isVolume() const { return dimensions[0] > 1 && dimensions[1] > 1 && dimensions[2] > 1; }
};

} // namespace isoindex
