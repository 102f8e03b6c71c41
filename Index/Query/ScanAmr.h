// The full scan of AMR data in memory.
#pragma once

#include "Index/Query/ScanData.h"

namespace isoindex
{

/// Collective. The part has the query's field first, if there is one, and then the carried ones.
/// Each rank takes the bricks of its own boxes, and fetches their neighbours from the others.
PartResult scanAmr(Ranks& ranks, const PartInput& part, const Query& query, ScanCache& cache,
                   const KernelResources& resources, const Progress& progress);

} // namespace isoindex
