// A query on an index: search, fetch in file order, kernel.
#pragma once

#include "Filters/Query.h"

namespace isoindex
{

struct OpenIndex;

/// Throws Error.
QueryResult queryIndex(OpenIndex& index, std::size_t step, const Query& query, const PartJob& job,
                       const Progress& progress);

} // namespace isoindex
