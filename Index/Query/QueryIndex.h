// A query on an index: search, selection, fetch, kernel, and joining the pieces.
#pragma once

#include "Index/Query/Common/OpenIndex.h"
#include "Index/Query/Common/Query.h"
#include "Index/Query/Common/QueryResult.h"
#include "Index/Query/Common/StepPredictor.h"
#include "Index/Query/Kernel/KernelResources.h"
#include "Kernels/Core/Progress.h"
#include "Kernels/Parallel/Ranks.h"

namespace isoindex
{

/// Collective. It runs on the threads of the current TBB arena. Throws Error.
QueryResult queryIndex(Ranks& ranks, OpenIndex& index, std::size_t step, const Query& query,
                       const KernelResources& resources, const Progress& progress);

/// After a query at `step`, starts background work for the next one: reading the step that the
/// predictor expects, or else faulting in memory for the cache.
void prepareNextQuery(OpenIndex& index, std::size_t step, const Query& query,
                      StepPredictor& predictor);

} // namespace isoindex
