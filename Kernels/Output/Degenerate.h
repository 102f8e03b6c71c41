// Takes the triangles without area out of a surface, and leaves a closed surface closed.
#pragma once

#include "Kernels/Core/Surface.h"

namespace isoindex
{

/// An edge without length becomes one point. A triangle whose corners lie in a row gives its middle
/// corner to the neighbour across its long edge. Lengths and areas are those of the output's
/// coordinates. It uses the current TBB arena.
void dropDegenerateTriangles(Surface& surface);

/// Drops the triangles that have a point which is not finite, as its cell's was not.
void dropUnplacedTriangles(Surface& surface);

} // namespace isoindex
