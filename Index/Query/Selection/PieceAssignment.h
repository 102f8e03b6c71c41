// Shares a query's active meta-cells out among pieces. Each piece finds its own without a message.
#pragma once

#include "Index/Query/Selection/PartSearch.h"

namespace isoindex
{

/// Leaves the query's piece of them: a run of about equal work, in the order of parts and ids. Ids
/// follow a curve that fills space, so a run is compact. Throws Error.
void keepPiece(const Store& store, const Query& query, std::span<std::optional<PartSearch>> parts);

} // namespace isoindex
