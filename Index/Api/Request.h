// Converts a public ContourRequest to a query, and the query's result to an Isosurface.
#pragma once

#include "Index/Query/Common/Query.h"
#include "Index/Query/Common/QueryResult.h"

#include <isoindex/isoindex.h>

namespace isoindex
{

struct Isosurface::Data
{
  ResultMesh mesh; ///< It has all three lists of cells. Their fields are in `cellFields`.
  std::vector<ResultArray> cellFields;
  QueryStatistics statistics;
};

/// `fields` are those of all parts. `subject` names the data in an Error.
Query queryOf(const ContourRequest& request, std::span<const Field> fields,
              const std::string& subject);

/// Runs `query` on the request's number of threads, and joins the parts of its result.
Isosurface runRequest(const ContourRequest& request, const std::function<QueryResult()>& query);

} // namespace isoindex
