// Arithmetic on three-dimensional vectors.
#pragma once

#include "Kernels/Core/ArrayView.h"
#include "Kernels/Core/HostDevice.h"

#include <algorithm>
#include <cmath>

namespace isoindex
{

ISOINDEX_HOST_DEVICE inline Point minus(const Point& a, const Point& b)
{
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}

ISOINDEX_HOST_DEVICE inline Point plus(const Point& a, const Point& b)
{
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}

ISOINDEX_HOST_DEVICE inline Point times(double factor, const Point& a)
{
  return {factor * a[0], factor * a[1], factor * a[2]};
}

ISOINDEX_HOST_DEVICE inline double dot(const Point& a, const Point& b)
{
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

ISOINDEX_HOST_DEVICE inline Point cross(const Point& a, const Point& b)
{
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

ISOINDEX_HOST_DEVICE inline bool isOrdinarySquare(double square)
{
  return square > 0x1p-900 && square < 0x1p900;
}

/// Normalises a vector whose squared length would overflow or underflow.
ISOINDEX_HOST_DEVICE inline Point unitOfExtreme(Point a)
{
  const double size = std::abs(a[0]) + std::abs(a[1]) + std::abs(a[2]);
  if (!(size > 0) || std::isinf(size))
    return {};
  a = {a[0] / size, a[1] / size, a[2] / size};
  return times(1 / std::sqrt(dot(a, a)), a);
}

/// Zero for a vector that has no direction.
[[gnu::always_inline]] ISOINDEX_HOST_DEVICE inline Point unit(const Point& a)
{
  if (const double square = dot(a, a); isOrdinarySquare(square)) [[likely]]
    return times(1 / std::sqrt(square), a);
  return unitOfExtreme(a);
}

ISOINDEX_HOST_DEVICE inline std::array<float, 3> narrowed(const Point& a)
{
  return {static_cast<float>(a[0]), static_cast<float>(a[1]), static_cast<float>(a[2])};
}

ISOINDEX_HOST_DEVICE inline std::array<float, 3> unitOfSum(const std::array<float, 3>& sum)
{
  return narrowed(unit({sum[0], sum[1], sum[2]}));
}

ISOINDEX_HOST_DEVICE inline Point between(const Point& start, const Point& end, double weight)
{
  return weight == 1 ? end : plus(start, times(weight, minus(end, start)));
}

ISOINDEX_HOST_DEVICE inline std::array<float, 3> normalOf(const Point& a, const Point& b,
                                                          const Point& c)
{
  return narrowed(unit(cross(minus(b, a), minus(c, a))));
}

/// The gradient of a field, given its change along each of three vectors. Zero if the vectors do
/// not span space.
ISOINDEX_HOST_DEVICE inline Point gradientOf(const Point& rises, const std::array<Point, 3>& runs)
{
  const Point across = cross(runs[1], runs[2]);
  const Point gradient =
      times(1 / dot(runs[0], across),
            plus(times(rises[0], across), plus(times(rises[1], cross(runs[2], runs[0])),
                                               times(rises[2], cross(runs[0], runs[1])))));
  return std::isfinite(gradient[0] + gradient[1] + gradient[2]) ? gradient : Point{};
}

} // namespace isoindex
