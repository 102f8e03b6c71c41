// An axis-aligned box in space.
#pragma once

#include "Kernels/Core/ArrayView.h"
#include "Kernels/Core/ValueRange.h"

namespace isoindex
{

struct Bounds
{
  std::array<ValueRange, 3> axes;

  void include(const Point& point)
  {
    for (int axis = 0; axis < 3; ++axis)
      axes[axis].include({point[axis], point[axis]});
  }

  void join(const Bounds& other)
  {
    for (int axis = 0; axis < 3; ++axis)
      axes[axis].include(other.axes[axis]);
  }

  void cutTo(const Bounds& other)
  {
    for (int axis = 0; axis < 3; ++axis)
      axes[axis] = {std::max(axes[axis].low, other.axes[axis].low),
                    std::min(axes[axis].high, other.axes[axis].high)};
  }

  bool isEmpty() const { return std::ranges::any_of(axes, &ValueRange::isEmpty); }

  /// Bit n of `number` selects the high end of axis n.
  Point corner(int number) const
  {
    Point point{};
    for (int axis = 0; axis < 3; ++axis)
      point[axis] = (number >> axis & 1) != 0 ? axes[axis].high : axes[axis].low;
    return point;
  }

  /// A point's "sides" have one bit for each face of the box that the point is not outside of. The
  /// bounding box of some points meets this box if the OR of their sides is `allSides`.
  static constexpr unsigned allSides = 63;
  static constexpr unsigned sidesOfX = 3;
  std::uint8_t sidesOf(const Point& point) const
  {
    unsigned sides = 0;
    for (int axis = 0; axis < 3; ++axis)
      sides |=
          ((point[axis] >= axes[axis].low ? 1U : 0U) | (point[axis] <= axes[axis].high ? 2U : 0U))
          << 2 * axis;
    return static_cast<std::uint8_t>(sides);
  }

  bool meets(const Bounds& other) const
  {
    return std::ranges::equal(axes, other.axes, &ValueRange::meets);
  }
};

} // namespace isoindex
