// From VTK's cameras to the kernels' view.
#pragma once

#include "Kernels/Visibility/View.h"

#include <optional>

class vtkCamera;
class vtkMatrix4x4;

namespace isoindex
{

/// What a picture is taken with. It is all doubles, so that a client can send it as an array.
struct Camera
{
  std::array<double, 16> toEye{};      ///< From the data's coordinates.
  std::array<double, 16> projection{}; ///< OpenGL's, without its row for depth.
  double width = 0;
  double height = 0;
  double margin = 1;    ///< As in `View`.
  double nearPlane = 0; ///< Its distance, or zero if it is not known.

  bool operator==(const Camera&) const = default;
};
using CameraNumbers = std::array<double, 36>;
static_assert(sizeof(Camera) == sizeof(CameraNumbers));

/// `placement` is the actor's matrix, or null.
Camera cameraOf(vtkCamera* camera, int width, int height, vtkMatrix4x4* placement);

/// None if the camera is degenerate. `bounds` are those of the data.
std::optional<View> viewOf(const Camera& camera, const Bounds& bounds);

} // namespace isoindex
