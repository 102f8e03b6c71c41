// Ranges of values, and boxes in space.
#pragma once

#include "Kernels/ArrayView.h"

#include <algorithm>
#include <limits>

namespace isoindex
{

/// Both ends belong to it. It starts empty, with low > high.
struct ValueRange
{
  double low = std::numeric_limits<double>::infinity();
  double high = -std::numeric_limits<double>::infinity();

  bool operator==(const ValueRange&) const = default;

  bool isEmpty() const { return !(low <= high); }
  bool meets(const ValueRange& other) const { return low <= other.high && other.low <= high; }

  /// NaN changes nothing.
  void include(const ValueRange& other)
  {
    low = std::min(low, other.low);
    high = std::max(high, other.high);
  }
};

struct Bounds
{
  std::array<ValueRange, 3> axes;

  void include(const Point& point)
  {
    for (int axis = 0; axis < 3; ++axis)
      axes[axis].include({point[axis], point[axis]});
  }

  bool meets(const Bounds& other) const
  {
    return std::ranges::equal(axes, other.axes, &ValueRange::meets);
  }
};

} // namespace isoindex
