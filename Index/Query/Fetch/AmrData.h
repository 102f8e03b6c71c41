// Reads AMR data itself from an index: the boxes that meet a region, up to a level.
#pragma once

#include "Index/Query/Common/Query.h"
#include "Index/Query/Common/QueryResult.h"
#include "Index/Store/Store.h"
#include "Kernels/Core/Progress.h"

namespace isoindex
{

/// Boxes are whole, and each goes to one piece. It uses the current TBB arena. Throws Error.
PartResult readAmrData(Store& store, ChannelId id, const Query& query, int ranksOnNode,
                       const Progress& progress);

} // namespace isoindex
