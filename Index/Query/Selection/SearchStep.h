// The first stage of a query: finds the active meta-cells, and selects by region and piece.
#pragma once

#include "Index/Query/Common/OpenIndex.h"
#include "Index/Query/Common/QueryResult.h"
#include "Index/Query/Selection/PartSearch.h"

namespace isoindex
{

/// One result for each part, or none where a part lacks the field. It reads no block. Throws Error.
std::vector<std::optional<PartSearch>> searchStep(OpenIndex& index, std::size_t step,
                                                  const Query& query);

/// Throws Error if no part of the step has the field, or if the index lacks one of the fill values.
void checkQuery(const Store& store, std::size_t step, const Query& query);

/// A part's report before any of its blocks is read.
QueryReport reportOfSearch(const OpenIndex& index, const Part& part,
                           const std::optional<PartSearch>& found);

} // namespace isoindex
