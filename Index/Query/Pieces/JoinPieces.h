// Makes the pieces of a result agree where they meet: in normals, in point ids and by ghost cells.
#pragma once

#include "Index/Query/Common/Query.h"
#include "Index/Query/Common/QueryResult.h"
#include "Kernels/Parallel/Ranks.h"

namespace isoindex
{

/// Collective. The last stage of every query. It also turns all sums of normals into unit normals.
void joinPieces(Ranks& ranks, const Query& query, QueryResult& result);

} // namespace isoindex
