// What a box covers of a view: its pixels, and where the ray of each enters and leaves it.
#pragma once

#include "Kernels/Visibility/View.h"

namespace isoindex
{

struct Footprint
{
  /// The box is taken to reach `margin` pixels further all round.
  Footprint(const View& view, const Bounds& box, double margin);

  PixelRect pixels;        ///< Empty if the box is outside the frustum.
  bool surrounds = false;  ///< It reaches behind the camera, so any pixel may see it.
  bool whollyDrawn = true; ///< No near plane cuts it.
  double nearest = 0;      ///< The least depth of its corners.
  double uncertainty = 0;  ///< More than the rounding of any depth in it.
};

/// The six faces of a box that does not surround the camera, as bounds on the depth at a pixel.
class DepthBounds
{
public:
  DepthBounds(const View& view, const Bounds& box, double margin, const PixelRect& pixels);

  /// The ray misses the box if it leaves before it enters.
  std::pair<float, float> entryAndExit(int x, int y) const;

  /// For each of the rectangle's pixels in row `y`, the entry or else infinity. `exits` is scratch.
  void entries(int y, float* entries, float* exits) const;

private:
  /// The depth of a face's plane, from the rectangle's first pixel.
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
