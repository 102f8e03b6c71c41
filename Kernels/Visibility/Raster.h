// A depth-only rasteriser, designed for triangles about one pixel in size.
#pragma once

#include "Kernels/Core/Surface.h"
#include "Kernels/Visibility/View.h"

namespace isoindex
{

/// For each pixel whose centre a triangle covers, lowers the depth to that of the triangle's
/// farthest corner. Triangles that the near plane may cut are skipped. It uses the current TBB
/// arena.
void drawTriangles(const View& view, const Surface& surface, float* depths);

/// Returns zero for each triangle that is hidden at all pixels within the view's margin of it.
std::vector<std::uint8_t> testTriangles(const View& view, const Surface& surface,
                                        const float* depths);

} // namespace isoindex
