#include "Kernels/Visibility/Camera.h"

#include "Kernels/Core/Vectors.h"

#include <bit>
#include <cmath>

namespace isoindex
{
namespace
{

using Flat = std::array<double, 16>;

/// Where the data reaches the camera, VTK puts the near plane at a thousandth of the far one, or a
/// hundredth with a shallow depth buffer. Nothing nearer than this share of the data occludes.
constexpr double nearShare = 0.02;

bool isFinite(const Flat& matrix)
{
  return std::ranges::all_of(matrix, [](double value) { return std::isfinite(value); });
}

Flat multiplied(const Flat& left, const Flat& right)
{
  Flat result{};
  for (int entry = 0; entry < 16; ++entry)
    for (int term = 0; term < 4; ++term)
      result[entry] += left[entry / 4 * 4 + term] * right[4 * term + entry % 4];
  return result;
}

double cofactor(const Flat& matrix, int row, int column)
{
  std::array<Point, 3> minor{};
  for (int i = 0; i < 3; ++i)
    for (int j = 0; j < 3; ++j)
      minor[i][j] = matrix[4 * (i < row ? i : i + 1) + (j < column ? j : j + 1)];
  return ((row + column) % 2 == 0 ? 1 : -1) * dot(minor[0], cross(minor[1], minor[2]));
}

/// Its entries are not finite if the matrix is singular.
Flat inverseOf(const Flat& matrix)
{
  double determinant = 0;
  for (int column = 0; column < 4; ++column)
    determinant += matrix[column] * cofactor(matrix, 0, column);
  Flat inverse{};
  for (int entry = 0; entry < 16; ++entry)
    inverse[entry] = cofactor(matrix, entry % 4, entry / 4) / determinant;
  return inverse;
}

/// The greatest distance of the data along the line of sight, in front or behind.
double reachOf(const Camera& camera, const Bounds& bounds)
{
  double reach = 0;
  for (int corner = 0; corner < 8 && !bounds.isEmpty(); ++corner)
  {
    const auto [x, y, z] = bounds.corner(corner);
    const Flat& eye = camera.toEye;
    reach = std::max(reach, std::abs(eye[8] * x + eye[9] * y + eye[10] * z + eye[11]));
  }
  return reach > 0 ? reach : 1;
}

} // namespace

std::optional<View> viewOf(const Camera& camera, const Bounds& bounds)
{
  const bool perspective = camera.projection[14] != 0;
  const double reach = reachOf(camera, bounds);
  const auto depthAt = [&](double distance)
  { return perspective ? -reach / distance : distance / reach; };

  Flat fromEye = camera.projection;
  for (int column = 0; column < 4; ++column)
    for (int row = 0; row < 2; ++row)
    {
      const double size = row == 0 ? camera.width : camera.height;
      double& entry = fromEye[4 * row + column];
      entry = (entry * size + fromEye[12 + column] * (size - 1)) / 2;
    }
  fromEye[10] = perspective ? 0 : -1 / reach;
  fromEye[11] = perspective ? -reach : 0;

  const Flat toScreen = multiplied(fromEye, camera.toEye);
  const Flat toWorld = inverseOf(toScreen);
  if (!isFinite(toScreen) || !isFinite(toWorld) || !(std::min(camera.width, camera.height) >= 1))
    return std::nullopt;
  return View{std::bit_cast<Matrix4>(toScreen),
              std::bit_cast<Matrix4>(toWorld),
              static_cast<int>(camera.width),
              static_cast<int>(camera.height),
              camera.margin,
              perspective ? -std::numeric_limits<double>::max()
                          : depthAt(std::min(camera.nearPlane, 0.0)),
              depthAt(std::max(camera.nearPlane, nearShare * reach))};
}

} // namespace isoindex
