// The gradient of a vector field, and the fields that are derived from it.
#pragma once

#include "Kernels/Core/Vectors.h"

#include <cstdint>

namespace isoindex
{

/// The gradient of each of the three components.
using VectorGradient = std::array<Point, 3>;

enum class Derived : std::uint8_t
{
  QCriterion,
  Vorticity,
  Divergence
};

inline int componentsOf(Derived derived)
{
  return derived == Derived::Vorticity ? 3 : 1;
}

/// A scalar is returned as the first component.
inline Point valueOf(Derived derived, const VectorGradient& gradient)
{
  const auto& [u, v, w] = gradient;
  if (derived == Derived::Vorticity)
    return {w[1] - v[2], u[2] - w[0], v[0] - u[1]};
  if (derived == Derived::Divergence)
    return {u[0] + v[1] + w[2]};
  return {-(u[0] * u[0] + v[1] * v[1] + w[2] * w[2]) / 2 -
          (u[1] * v[0] + u[2] * w[0] + v[2] * w[1])};
}

/// The rows of the inverse Jacobian, given the change of position along each parametric axis. All
/// are zero if those do not span space.
inline std::array<Point, 3> inverseJacobian(const std::array<Point, 3>& runs)
{
  const Point across = cross(runs[1], runs[2]);
  const double scale = 1 / dot(runs[0], across);
  if (std::isinf(scale))
    return {};
  return {times(scale, across), times(scale, cross(runs[2], runs[0])),
          times(scale, cross(runs[0], runs[1]))};
}

/// `rises[c][a]` is the change of component c along the parametric axis a.
inline VectorGradient vectorGradient(const std::array<Point, 3>& rises,
                                     const std::array<Point, 3>& inverse)
{
  VectorGradient gradient{};
  for (int component = 0; component < 3; ++component)
    for (int axis = 0; axis < 3; ++axis)
      gradient[component] = plus(gradient[component], times(rises[component][axis], inverse[axis]));
  return gradient;
}

} // namespace isoindex
