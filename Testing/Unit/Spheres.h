// Data whose isosurfaces are spheres, and measures of a surface to compare with their closed forms.
#pragma once

#include "Kernels/Core/Vectors.h"
#include "Testing/Unit/Support.h"

#include <isoindex/isoindex.h>

#include <numbers>

namespace isoindex::test
{

constexpr Point sphereCentre{15.2, 14.9, 15.4};

inline double distanceFromCentre(const Point& at)
{
  const Point offset = minus(at, sphereCentre);
  return std::sqrt(dot(offset, offset));
}

inline Point pointAt(const Index3& at)
{
  return {static_cast<double>(at[0]), static_cast<double>(at[1]), static_cast<double>(at[2])};
}

inline Volume<float> distances(const Index3& size)
{
  return {size, [](const Index3& at) { return distanceFromCentre(pointAt(at)); }};
}

inline double sphereVolume(double radius)
{
  return 4 * std::numbers::pi / 3 * radius * radius * radius;
}

using Triangle = std::array<Point, 3>;

inline Point pointOf(const Isosurface& surface, std::int64_t id)
{
  const Array points = surface.points();
  const ArrayView view{static_cast<ScalarType>(points.type), points.data};
  return {view.real(3 * id), view.real(3 * id + 1), view.real(3 * id + 2)};
}

/// In an order that does not depend on the numbering.
inline std::vector<Triangle> trianglesOf(const Isosurface& surface)
{
  std::vector<Triangle> triangles(surface.triangleCount());
  for (std::size_t corner = 0; const std::int64_t id : surface.triangles())
  {
    triangles[corner / 3][corner % 3] = pointOf(surface, id);
    ++corner;
  }
  std::ranges::sort(triangles);
  return triangles;
}

/// Of a closed surface. It is positive if the triangles face inwards, as they do around a minimum.
inline double volumeWithin(std::span<const Triangle> triangles)
{
  double volume = 0;
  for (const auto& [a, b, c] : triangles)
    volume -= dot(a, cross(b, c)) / 6;
  return volume;
}

/// The message of the Error that `function` throws, or "" if it throws none.
template <typename Function>
std::string errorOf(Function function)
{
  try
  {
    function();
  }
  catch (const Error& error)
  {
    return error.what();
  }
  return "";
}

#define EXPECT_ERROR(statement, words)                                                             \
  EXPECT_PRED_FORMAT2(testing::IsSubstring, words, errorOf([&] { statement; }))

} // namespace isoindex::test
