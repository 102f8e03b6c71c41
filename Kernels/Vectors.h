// Arithmetic on points in space.
#pragma once

#include "Kernels/ArrayView.h"

#include <algorithm>
#include <cmath>

namespace isoindex
{

inline Point minus(const Point& a, const Point& b)
{
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}

inline Point plus(const Point& a, const Point& b)
{
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}

inline Point times(double factor, const Point& a)
{
  return {factor * a[0], factor * a[1], factor * a[2]};
}

inline double dot(const Point& a, const Point& b)
{
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

inline Point cross(const Point& a, const Point& b)
{
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

/// Zero for a vector that has no direction.
inline Point unit(Point a)
{
  if (const double square = dot(a, a); square > 0x1p-900 && square < 0x1p900) [[likely]]
    return times(1 / std::sqrt(square), a);
  const double size = std::abs(a[0]) + std::abs(a[1]) + std::abs(a[2]);
  if (!(size > 0) || std::isinf(size))
    return {};
  a = {a[0] / size, a[1] / size, a[2] / size};
  return times(1 / std::sqrt(dot(a, a)), a);
}

inline std::array<float, 3> narrowed(const Point& a)
{
  return {static_cast<float>(a[0]), static_cast<float>(a[1]), static_cast<float>(a[2])};
}

} // namespace isoindex
