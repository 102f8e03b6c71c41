// Rank selection: divides a query's active meta-cells among the pieces. Each piece computes its own
// share, without communication.
#pragma once

#include "Index/Query/Selection/PartSearch.h"

namespace isoindex
{

/// Keeps only the meta-cells of the query's piece: a contiguous run, in the order of parts and ids,
/// with about an equal share of the work. Ids follow a space-filling curve, so the run is compact.
/// Throws Error.
void keepPiece(const Store& store, const Query& query, std::span<std::optional<PartSearch>> parts);

/// Divides a list into runs of about equal work, and flags the items of the piece's run. An item
/// belongs to the run that contains its midpoint.
std::vector<bool> runOf(std::span<const double> work, const Piece& piece);

} // namespace isoindex
