// A non-owning view of a structured grid's samples, and an image's position in space.
#pragma once

#include "Kernels/Core/ArrayView.h"
#include "Kernels/Core/Box.h"

#include <array>
#include <cstddef>
#include <cstring>
#include <functional>
#include <memory>
#include <vector>

namespace isoindex
{

/// One component of a field, over a box of the grid's samples or of its cells.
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

  /// A view of values that fill `box` with x running fastest.
  static GridView over(const ArrayView& values, const Box& box)
  {
    return packed(values.type, values.data, box, values.stride);
  }

  std::int64_t offsetOf(const Index3& index) const
  {
    return (index[0] - box.begin[0]) * strides[0] + (index[1] - box.begin[1]) * strides[1] +
           (index[2] - box.begin[2]) * strides[2];
  }

  template <typename T>
  const T* at(const Index3& index) const
  {
    return static_cast<const T*>(data) + offsetOf(index);
  }

  /// The values along x, from `start` on.
  ArrayView row(const Index3& start) const
  {
    return {type, ArrayView{type, data}.from(offsetOf(start)).data, strides[0]};
  }
};

/// A view, together with the owner of its samples.
struct OwnedView
{
  GridView view;
  std::shared_ptr<const void> storage{};
};

/// Decodes a view's samples on demand. Thread-safe.
using ViewDecoder = std::function<OwnedView()>;

/// Copies the samples of `box` to `out`, without gaps.
inline void packBox(const GridView& view, const Box& box, void* out)
{
  const std::int64_t width = box.size()[0];
  const std::size_t bytes = width * byteSize(view.type);
  auto* next = static_cast<std::byte*>(out);
  forEachRow(box,
             [&](const Index3& start)
             {
               if (view.strides[0] == 1)
                 std::memcpy(next, view.row(start).data, bytes);
               else
                 packValues(view.row(start), width, next);
               next += bytes;
             });
}

/// Copies the samples of `box` into another view of the same type, which must be writable.
inline void copyBox(const GridView& from, const Box& box, const GridView& to)
{
  const std::int64_t width = box.size()[0];
  const auto copyRow = [&]<typename T>(const T* in, T* out)
  {
    if (from.strides[0] == 1 && to.strides[0] == 1)
      std::memcpy(out, in, width * sizeof(T));
    else
      for (std::int64_t i = 0; i < width; ++i)
        out[i * to.strides[0]] = in[i * from.strides[0]];
  };
  withScalarType(from.type,
                 [&]<typename T>(T)
                 {
                   forEachRow(box, [&](const Index3& row)
                              { copyRow(from.at<T>(row), const_cast<T*>(to.at<T>(row))); });
                 });
}

/// The x, y and z of a grid's samples, all Float32 or all Float64.
using GridCoordinates = std::array<GridView, 3>;

/// A rectilinear grid's coordinates, as views of its axes.
inline GridCoordinates coordinatesOfAxes(const std::array<std::vector<double>, 3>& axes)
{
  const Box box{{}, {std::ssize(axes[0]), std::ssize(axes[1]), std::ssize(axes[2])}};
  GridCoordinates views;
  for (int axis = 0; axis < 3; ++axis)
  {
    views[axis] = {ScalarType::Float64, axes[axis].data(), box, {}};
    views[axis].strides[axis] = 1;
  }
  return views;
}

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

  Point positionOf(const Index3& index) const
  {
    Point position{};
    for (int row = 0; row < 3; ++row)
    {
      for (int axis = 0; axis < 3; ++axis)
        position[row] += direction[3 * row + axis] * spacing[axis] *
                         static_cast<double>(first[axis] + index[axis]);
      position[row] += origin[row];
    }
    return position;
  }
};

} // namespace isoindex
