// A query on an index: search, fetch in file order, kernel.
#pragma once

#include "Index/Query/Common/Query.h"

#include <stop_token>

namespace isoindex
{

struct OpenIndex;

/// Throws Error.
QueryResult queryIndex(OpenIndex& index, std::size_t step, const Query& query, const PartJob& job,
                       const Progress& progress);

/// Brings what the query would read into the cache, until that is full. Throws Error.
void prefetch(OpenIndex& index, std::size_t step, const Query& query, const std::stop_token& token);

} // namespace isoindex
