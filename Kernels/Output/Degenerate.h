// Removes zero-area triangles from a surface, without opening holes in it.
#pragma once

#include "Kernels/Core/Surface.h"

namespace isoindex
{

/// A zero-length edge is collapsed to a point. A triangle with collinear corners is removed by
/// splitting the neighbour across its long edge at the middle corner. Lengths and areas are
/// measured in the output's coordinates. It uses the current TBB arena.
void dropDegenerateTriangles(Surface& surface);

/// Removes the triangles that have a point with coordinates that are not finite.
void dropUnplacedTriangles(Surface& surface);

} // namespace isoindex
