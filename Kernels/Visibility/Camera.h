// A camera's matrices, and the view that the visibility kernels derive from them.
#pragma once

#include "Kernels/Visibility/View.h"

#include <optional>

namespace isoindex
{

/// It holds only doubles, so that a client can send it to the server as an array.
struct Camera
{
  std::array<double, 16> toEye{};      ///< From the data's coordinates, row by row.
  std::array<double, 16> projection{}; ///< OpenGL's, without its row for depth.
  double width = 0;
  double height = 0;
  double margin = 1;    ///< See `View::margin`.
  double nearPlane = 0; ///< Its distance, or zero if it is not known.

  bool operator==(const Camera&) const = default;
};
using CameraNumbers = std::array<double, 36>;
static_assert(sizeof(Camera) == sizeof(CameraNumbers));

/// None if the camera is degenerate. `bounds` are those of the data.
std::optional<View> viewOf(const Camera& camera, const Bounds& bounds);

} // namespace isoindex
