// A depth-only rasteriser, designed for triangles about one pixel in size.
#pragma once

#include "Kernels/Core/Surface.h"
#include "Kernels/Visibility/View.h"

namespace isoindex
{

/// x and y in pixels, the depth, and padding. The depth is infinite for a point that the near plane
/// may cut off.
using ScreenPoint [[gnu::vector_size(16)]] = float;

struct ScreenTriangles
{
  const ScreenPoint* points = nullptr;
  ArrayView ids; ///< Int32 or Int64, three for each triangle.
  std::int64_t count = 0;
};

/// A surface's points, projected into a view. The triangles refer to this object and to the
/// surface.
struct ProjectedSurface
{
  ProjectedSurface(const View& view, const Surface& surface);

  std::unique_ptr<ScreenPoint[]> points;
  ScreenTriangles triangles;
};

/// For each pixel whose centre a triangle covers, lowers the depth to that of the triangle's
/// farthest corner. Triangles that the near plane may cut are skipped. It uses the current TBB
/// arena.
void drawTriangles(const View& view, const ScreenTriangles& triangles, float* depths);

/// Returns zero for each triangle that is hidden at all pixels within the view's margin of it.
std::vector<std::uint8_t> testTriangles(const View& view, const ScreenTriangles& triangles,
                                        const float* depths);

} // namespace isoindex
