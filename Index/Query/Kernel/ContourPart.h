// Contours one part with the kernel that suits it: Flying Edges for a volume, and else the mesh's.
#pragma once

#include "Index/Query/Common/KernelInput.h"
#include "Index/Query/Common/Query.h"
#include "Index/Query/Common/QueryResult.h"
#include "Index/Query/Kernel/KernelResources.h"
#include "Kernels/Core/Progress.h"

namespace isoindex
{

/// What the kernel is to make for the query.
SurfaceOptions surfaceOptionsFor(const KernelInput& part, const Query& query, int ranksOnNode);

/// Consumes the part's bricks or patches. Normals may be left as sums, which `joinPieces` finishes.
Surface contourPart(KernelInput& part, const Query& query, const KernelResources& resources,
                    const Progress& progress);

/// The figures that the kernel has left in the surface.
QueryReport reportOfKernel(const Surface& surface);

/// Names the surface's arrays, without copying the large ones.
PartResult resultOf(Surface surface, const KernelInput& part);

} // namespace isoindex
