#include "Filters/View/Camera.h"

#include <vtkCamera.h>
#include <vtkMatrix4x4.h>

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

Camera cameraOf(vtkCamera* camera, int width, int height, vtkMatrix4x4* placement)
{
  Camera result{{}, {}, static_cast<double>(width), static_cast<double>(height)};
  vtkMatrix4x4::DeepCopy(result.toEye.data(), camera->GetModelViewTransformMatrix());
  if (placement != nullptr)
    vtkMatrix4x4::Multiply4x4(Flat(result.toEye).data(), placement->GetData(), result.toEye.data());
  vtkMatrix4x4::DeepCopy(result.projection.data(),
                         camera->GetProjectionTransformMatrix(result.width / result.height, -1, 1));
  std::fill_n(result.projection.begin() + 8, 4, 0);
  return result;
}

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

  Flat toScreen{};
  Flat toWorld{};
  vtkMatrix4x4::Multiply4x4(fromEye.data(), camera.toEye.data(), toScreen.data());
  vtkMatrix4x4::Invert(toScreen.data(), toWorld.data());
  if (!isFinite(toScreen) || !isFinite(toWorld) || toWorld == Flat{} ||
      !(std::min(camera.width, camera.height) >= 1))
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
