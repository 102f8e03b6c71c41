// Flying Edges (Schroeder, Maynard and Geveci 2015) over bricks of a grid.
//
// The paper's unit of work is a row of cells. Here it is a brick, so that one kernel serves both an
// index's meta-cells and a full scan. Batches of bricks go through the four passes as a pipeline:
// each is read once, finished while it is in the CPU cache, and then released.
#pragma once

#include "Kernels/Core/Progress.h"
#include "Kernels/Core/Surface.h"
#include "Kernels/Grid/BrickSource.h"
#include "Kernels/Grid/CaseTable.h"

namespace isoindex
{

/// Contours the source's bricks on the threads of the current TBB arena. The grid must be a volume.
/// Where the source gives coordinates, they take the place of the geometry's.
/// The result's bytes depend on the order of the bricks, but not on threads or on the vector
/// target. Throws std::bad_alloc, SeamMismatch, and whatever `source` and `progress` throw.
Surface contourBricks(BrickSource& source, const ImageGeometry& geometry,
                      const SurfaceOptions& options, const CaseTable& cases,
                      const Progress& progress = {});

/// The instruction set that the kernels use on this machine, such as "AVX2".
const char* vectorTargetName();

} // namespace isoindex
