// One component of a field that is read a window at a time, because it may be on disk or computed
// on demand.
#pragma once

#include "Kernels/Core/ArrayView.h"

#include <functional>
#include <vector>

namespace isoindex
{

struct Column
{
  using Buffer = std::vector<std::byte>;

  ScalarType type = ScalarType::Float32;
  std::int64_t size = 0;
  bool inMemory = false; ///< If so, a window is a free view of any size.

  /// `count` values from `first` on. The view may point into the buffer.
  std::function<ArrayView(std::int64_t first, std::int64_t count, Buffer&)> window;

  static Column of(const ArrayView& view, std::int64_t size)
  {
    return {view.type, size, true,
            [view](std::int64_t first, std::int64_t, Buffer&) { return view.from(first); }};
  }

  /// `fill(first, count, out)` writes the values.
  template <typename Fill>
  static Column filledBy(ScalarType type, std::int64_t size, Fill fill)
  {
    return {type, size, false,
            [type, fill = std::move(fill)](std::int64_t first, std::int64_t count, Buffer& buffer)
            {
              buffer.resize(count * byteSize(type));
              fill(first, count, static_cast<void*>(buffer.data()));
              return ArrayView{type, buffer.data()};
            }};
  }
};

} // namespace isoindex
