// A plane, as the signed distance from it. A slice is an isosurface of that distance.
#pragma once

#include "Kernels/Core/ArrayView.h"
#include "Kernels/Core/Bounds.h"

namespace isoindex
{

struct Plane
{
  Point origin{};
  Point normal{0, 0, 1}; ///< Of unit length.

  /// One coordinate's term of the distance.
  double term(int axis, double coordinate) const
  {
    return normal[axis] * (coordinate - origin[axis]);
  }

  double distance(const Point& point) const
  {
    return term(0, point[0]) + (term(1, point[1]) + term(2, point[2]));
  }

  /// Rounding is monotonic, so this contains the computed distance of every point in the box.
  ValueRange distancesIn(const Bounds& bounds) const
  {
    std::array<Point, 2> ends{};
    for (int axis = 0; axis < 3; ++axis)
    {
      ends[normal[axis] < 0 ? 1 : 0][axis] = bounds.axes[axis].low;
      ends[normal[axis] < 0 ? 0 : 1][axis] = bounds.axes[axis].high;
    }
    return bounds.isEmpty() ? ValueRange() : ValueRange{distance(ends[0]), distance(ends[1])};
  }
};

} // namespace isoindex
