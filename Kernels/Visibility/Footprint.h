// The projection of a box into a view: the pixels that it covers, and where each pixel's ray enters
// and leaves it.
#pragma once

#include "Kernels/Visibility/View.h"

namespace isoindex
{

struct Footprint
{
  /// The footprint is widened by `margin` pixels on all sides.
  Footprint(const View& view, const Bounds& box, double margin);

  PixelRect pixels;        ///< Empty if the box is outside the frustum.
  bool surrounds = false;  ///< The box extends behind the camera, so any pixel may see it.
  bool whollyDrawn = true; ///< No near plane cuts it.
  double nearest = 0;      ///< The least depth of its corners.
  double uncertainty = 0;  ///< An upper bound on the rounding error of its depths.
};

/// The six faces of a box that does not surround the camera, as bounds on the depth at a pixel.
class DepthBounds
{
public:
  DepthBounds(const View& view, const Bounds& box, double margin, const PixelRect& pixels);

  /// The ray misses the box if it leaves before it enters.
  std::pair<float, float> entryAndExit(int x, int y) const;

  /// Writes the entry depth of each pixel in row `y` of the rectangle, or infinity where the ray
  /// misses. `exits` is scratch space.
  void entries(int y, float* entries, float* exits) const;

private:
  /// The depth of a face's plane, as a linear function of the offset from the rectangle's first
  /// pixel.
  struct Face
  {
    float first = 0;
    float perColumn = 0;
    float perRow = 0;
    bool isFront = false;
  };

  PixelRect pixels_;
  std::array<Face, 6> faces_;
};

} // namespace isoindex
