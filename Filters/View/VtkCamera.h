// Converts VTK's cameras, and a filter's camera properties, to the kernels' camera.
#pragma once

#include "Kernels/Visibility/Camera.h"

class vtkCamera;
class vtkMatrix4x4;

namespace isoindex
{

/// `placement` is the actor's matrix, or null.
Camera cameraOf(vtkCamera* camera, int width, int height, vtkMatrix4x4* placement);

struct CameraProperties
{
  Point position{};
  Point focalPoint{};
  Point viewUp{};
  double viewAngle = 0;
  bool parallelProjection = false;
  double parallelScale = 0;
  std::array<int, 2> viewSize{};

  /// The defaults, with the position at the focal point, mean that there is no camera.
  bool isSet() const { return position != focalPoint; }
};

/// Throws Error, which names the property that is wrong.
Camera cameraOf(const CameraProperties& properties);

} // namespace isoindex
