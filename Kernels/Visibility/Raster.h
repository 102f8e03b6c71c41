// A rasteriser for depth alone, made for triangles of about a pixel.
#pragma once

#include "Kernels/Core/Surface.h"
#include "Kernels/Visibility/View.h"

namespace isoindex
{

/// Lowers the depth of each pixel whose centre a triangle covers to that of its farthest corner.
/// It leaves out a triangle that the near plane may cut. It uses the current TBB arena.
void drawTriangles(const View& view, const Surface& surface, float* depths);

/// For each triangle, zero if all pixels within the view's margin of it have nearer depths.
std::vector<std::uint8_t> testTriangles(const View& view, const Surface& surface,
                                        const float* depths);

} // namespace isoindex
