// Puts a query's result into a filter's output, with field data that tells what it cost.
#pragma once

#include "Index/Query/Common/Query.h"
#include "Index/Store/Store.h"

namespace isoindex
{

/// Both put the input's strings, roles and field data on the parts, which must have data.
void restoreFromIndex(const Store& store, std::size_t step, QueryResult& result);

/// Collective.
void restoreFromData(Ranks& ranks, vtkDataObject* input, const Query& query, QueryResult& result);

/// Every part must have data. Each describes itself, and a composite's root has the totals.
void fillOutput(const QueryResult& result, int threads, vtkDataObject* output);

} // namespace isoindex
