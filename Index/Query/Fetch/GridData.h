// Reads a structured grid's own data from an index: all of it, a box of it, or every nth sample.
#pragma once

#include "Index/Query/Common/Query.h"
#include "Index/Query/Common/QueryResult.h"
#include "Index/Store/Store.h"
#include "Kernels/Core/Progress.h"

namespace isoindex
{

/// The samples of the strided grid that the query's region leaves: the corners of the smallest box
/// of cells that has all which meet it. The box may be empty. Throws Error.
Box samplesInRegion(Store& store, std::size_t step, const Part& part, const Query& query);

/// Throws Error unless that many bytes fit in memory.
void requireRoomForData(const Store& store, std::size_t bytes, int ranksOnNode);

/// The result has no `grid` if there is no sample to read. Throws Error.
PartResult readGridData(Store& store, const ChannelId& id, const Query& query, int ranksOnNode,
                        const Progress& progress);

} // namespace isoindex
