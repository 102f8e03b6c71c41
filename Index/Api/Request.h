// Converts a public ContourRequest to a query, and the query's result to an Isosurface.
#pragma once

#include "Index/Api/DataTypes.h"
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

inline Array arrayOf(const ResultArray& array)
{
  return {dataTypeOf(array.field.type), array.bytes().data(),
          static_cast<std::size_t>(array.size()) * array.field.components, array.field.components};
}

inline QueryStatistics statisticsOf(const QueryReport& report)
{
  return {report.metaCellsTotal, report.metaCellsActive, report.bytesRead};
}

/// `fields` are those of all parts. `subject` names the data in an Error.
Query queryOf(const ContourRequest& request, std::span<const Field> fields,
              const std::string& subject);

/// Runs `query` on that many threads, or on all for zero.
QueryResult runOnThreads(int threads, const std::function<QueryResult()>& query);

/// Joins the parts of a result.
Isosurface isosurfaceOf(QueryResult result);

} // namespace isoindex
