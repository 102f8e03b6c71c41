// A camera and its picture, as a projective map from space to pixels and depth.
#pragma once

#include "Kernels/Core/Bounds.h"

namespace isoindex
{

using Vector4 = std::array<double, 4>;
using Matrix4 = std::array<Vector4, 4>; ///< Row by row.

/// A half-open rectangle of pixels: `right` and `top` are excluded.
struct PixelRect
{
  int left = 0;
  int right = 0;
  int bottom = 0;
  int top = 0;

  bool isEmpty() const { return left >= right || bottom >= top; }
};

/// A point in front of the camera goes to (x w, y w, z w, w) with w > 0. The centre of pixel (i, j)
/// is at x = i and y = j. The depth z grows with the distance, and is about 1 in size for the data.
struct View
{
  /// An upper bound on the relative error of a depth.
  static constexpr double depthRounding = 0x1p-18;

  Matrix4 toScreen{};
  Matrix4 toWorld{}; ///< The inverse.
  int width = 0;
  int height = 0;
  double margin = 1; ///< How many pixels a primitive may extend beyond its corners.

  /// The near plane lies between these depths: nothing nearer than `frontmost` is drawn, and
  /// everything from `nearest` on is.
  double frontmost = 0;
  double nearest = 0;

  Vector4 project(const Point& point) const
  {
    Vector4 result{};
    for (int row = 0; row < 4; ++row)
      result[row] = toScreen[row][0] * point[0] + toScreen[row][1] * point[1] +
                    toScreen[row][2] * point[2] + toScreen[row][3];
    return result;
  }

  bool isDrawn(const Vector4& projected) const
  {
    return projected[3] > 0 && projected[2] >= nearest * projected[3];
  }
};

} // namespace isoindex
