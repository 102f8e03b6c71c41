// Contours cells of any type into one mesh that is welded by edge identity.
//
// Each patch is cut and welded on its own, in parallel. Only the points on edges that other patches
// may have go through one ordered stage, so the result does not depend on the threads.
#pragma once

#include "Kernels/Core/Progress.h"
#include "Kernels/Core/Surface.h"
#include "Kernels/Mesh/CellCases.h"
#include "Kernels/Mesh/PatchSource.h"

namespace isoindex
{

/// Volume cells give triangles, flat cells lines, and lines vertices. A point's normal is the mean
/// of its triangles' normals, and there are no gradients. It uses the threads of the current TBB
/// arena. Throws std::bad_alloc, BadMesh, and whatever `source` and `progress` throw.
Surface contourMesh(PatchSource& source, const SurfaceOptions& options, const CellCases& cases,
                    const Progress& progress = {});

} // namespace isoindex
