// Runs the full scan on VTK's data, and keeps the scan's cache while that data is unchanged.
#pragma once

#include "Index/Query/ScanData.h"

#include <vtkDataSet.h>
#include <vtkSmartPointer.h>

namespace isoindex
{

class DataSetScan
{
public:
  /// Collective. `data` is a shallow copy of `origin`, which tells when the values have changed.
  /// Throws Error.
  QueryResult run(Ranks& ranks, vtkDataObject* data, vtkDataObject* origin, const Query& query,
                  const KernelResources& resources, const Progress& progress);

private:
  /// What the cache is valid for.
  struct Key
  {
    std::string field;
    Association association = Association::Points;
    std::vector<std::pair<vtkDataSet*, vtkMTimeType>> parts;
    bool needsNeighbours = false;
    std::int64_t stride = 1;
    std::vector<double> fillValues{};
    vtkMTimeType updated = 0; ///< A source may refill its arrays without marking them as modified.

    bool operator==(const Key&) const = default;
  };

  ScanInput convert(vtkDataObject* data, std::span<const double> fillValues);

  Key key_;
  ScanCache cache_;
  std::vector<vtkSmartPointer<vtkDataSet>> withoutFill_; ///< By part. Null if nothing is replaced.
};

} // namespace isoindex
