// Where a box of a structured grid's samples lies in space.
#pragma once

#include "Index/Store/Manifest.h"

namespace isoindex
{

/// For an image or a rectilinear grid. The result is empty for other kinds.
Bounds boundsOf(const GridShape& grid, const Box& samples);

} // namespace isoindex
