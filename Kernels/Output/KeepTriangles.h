// Removes chosen triangles from a surface.
#pragma once

#include "Kernels/Core/Surface.h"

namespace isoindex
{

/// Keeps the triangles whose flag is not zero, all vertices and lines, and the points that they
/// use, in their order. It uses the current TBB arena.
void keepTriangles(std::span<const std::uint8_t> flags, Surface& surface);

} // namespace isoindex
