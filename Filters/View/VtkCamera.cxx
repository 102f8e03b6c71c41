#include "Filters/View/VtkCamera.h"

#include "Index/Store/Error.h"

#include <vtkCamera.h>
#include <vtkMatrix4x4.h>
#include <vtkNew.h>

namespace isoindex
{

Camera cameraOf(vtkCamera* camera, int width, int height, vtkMatrix4x4* placement)
{
  Camera result{{}, {}, static_cast<double>(width), static_cast<double>(height)};
  vtkMatrix4x4::DeepCopy(result.toEye.data(), camera->GetModelViewTransformMatrix());
  if (const std::array toEye = result.toEye; placement != nullptr)
    vtkMatrix4x4::Multiply4x4(toEye.data(), placement->GetData(), result.toEye.data());
  vtkMatrix4x4::DeepCopy(result.projection.data(),
                         camera->GetProjectionTransformMatrix(result.width / result.height, -1, 1));
  std::fill_n(result.projection.begin() + 8, 4, 0);
  return result;
}

Camera cameraOf(const CameraProperties& properties)
{
  constexpr int largestSide = 1 << 15;
  const auto [width, height] = properties.viewSize;
  if (std::min(width, height) < 1 || std::max(width, height) > largestSide)
    throw Error("ViewSize must be a width and a height of 1 to 32768 pixels.");
  if (properties.parallelProjection ? !(properties.parallelScale > 0)
                                    : !(properties.viewAngle > 0 && properties.viewAngle < 180))
    throw Error("CameraViewAngle must lie between 0 and 180, and CameraParallelScale above 0.");
  const vtkNew<vtkCamera> camera;
  camera->SetPosition(properties.position.data());
  camera->SetFocalPoint(properties.focalPoint.data());
  camera->SetViewUp(properties.viewUp.data());
  camera->SetViewAngle(properties.viewAngle);
  camera->SetParallelProjection(properties.parallelProjection ? 1 : 0);
  camera->SetParallelScale(properties.parallelScale);
  const Camera result = cameraOf(camera, width, height, nullptr);
  if (!viewOf(result, {}) || properties.viewUp == Point{})
    throw Error("CameraViewUp must point across the line from CameraPosition to CameraFocalPoint.");
  return result;
}

} // namespace isoindex
