// A query on data that is in memory: the full scan.
#pragma once

#include "Filters/Query.h"
#include "Kernels/Fields/Column.h"

namespace isoindex
{

/// Keeps a scalar that had to be computed, such as an average, while its data stays the same.
struct ScalarCache
{
  struct Key
  {
    std::string field;
    Association association = Association::Points;
    std::vector<std::pair<vtkDataSet*, vtkMTimeType>> parts;
    bool needsNeighbours = false;
    std::vector<double> fillValues{};

    bool operator==(const Key&) const = default;
  };

  Key key;
  std::vector<Column::Buffer> byPart;
  std::vector<vtkSmartPointer<vtkDataSet>> withoutFill;
};

/// Collective. Throws Error.
QueryResult queryData(Ranks& ranks, vtkDataObject* data, const Query& query, ScalarCache& cache,
                      const PartJob& job, const Progress& progress);

} // namespace isoindex
