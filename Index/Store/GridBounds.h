// Where a box of a structured grid's samples lies in space.
#pragma once

#include "Index/Store/Manifest.h"

namespace isoindex
{

/// For an image or a rectilinear grid. The result is empty for other kinds.
Bounds boundsOf(const GridShape& grid, const Box& samples);

/// The grid of every `stride`th sample. Above a stride of one, its extent starts at zero.
GridShape stridedShape(const GridShape& grid, std::int64_t stride);

/// The part of the grid that has these samples, in its place.
GridShape croppedShape(const GridShape& grid, const Box& samples);

} // namespace isoindex
