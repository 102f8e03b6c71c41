// A query on data that is in memory: the full scan.
#pragma once

#include "Index/Query/Common/Query.h"
#include "Kernels/Core/Column.h"
#include "Kernels/Grid/FullScan.h"

namespace isoindex
{

/// While its data stays the same, this keeps a scalar that had to be computed, such as an average,
/// and the ranges that let a later scan pass over most samples.
struct ScalarCache
{
  struct Key
  {
    std::string field;
    Association association = Association::Points;
    std::vector<std::pair<vtkDataSet*, vtkMTimeType>> parts;
    bool needsNeighbours = false;
    std::vector<double> fillValues{};
    vtkMTimeType updated = 0; ///< A source may have refilled its arrays without marking them.

    bool operator==(const Key&) const = default;
  };

  Key key;
  std::vector<Column::Buffer> byPart;
  std::vector<ScanRanges> rangesByPart;
  std::vector<vtkSmartPointer<vtkDataSet>> withoutFill;
};

/// Collective. `origin` is what `data` is a shallow copy of, and tells when that has changed.
/// Throws Error.
QueryResult queryData(Ranks& ranks, vtkDataObject* data, vtkDataObject* origin, const Query& query,
                      ScalarCache& cache, const PartJob& job, const Progress& progress);

} // namespace isoindex
