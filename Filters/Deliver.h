// Puts a query's result into a filter's output, with field data that tells what it cost.
#pragma once

#include "Filters/Query.h"

namespace isoindex
{

/// Every part must have data. Each describes itself, and a composite's root has the totals.
void deliver(const QueryResult& result, int threads, vtkDataObject* output);

} // namespace isoindex
