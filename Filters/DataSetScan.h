// Runs the full scan on VTK's data, and keeps the scan's cache while that data is unchanged.
#pragma once

#include "Index/Query/ScanData.h"

#include <vtkDataSet.h>
#include <vtkSmartPointer.h>

class vtkUniformGridAMR;

namespace isoindex
{

class DataSetScan
{
public:
  /// Collective. `data` is a shallow copy of `origin`, which tells when the values have changed.
  /// Throws Error.
  QueryResult run(Ranks& ranks, vtkDataObject* data, vtkDataObject* origin, bool weldsBlocks,
                  const Query& query, const KernelResources& resources, const Progress& progress);

  /// Set if the last run took all blocks as one part, because they are AMR boxes or were welded.
  std::optional<std::vector<Field>> mergedFields() const;

  /// Why the last run took the boxes of AMR data one by one. Otherwise empty.
  const std::string& amrProblem() const { return amrProblem_; }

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
    bool weldsBlocks = false;
    vtkMTimeType updated = 0; ///< A source may refill its arrays without marking them as modified.

    bool operator==(const Key&) const = default;
  };

  void mergeAmr(Ranks& ranks, vtkUniformGridAMR* amr, std::span<const double> fillValues);
  ScanInput convertBlocks(vtkDataObject* data, std::span<const double> fillValues);
  ScanInput convert(Ranks& ranks, vtkDataObject* data, bool weldsBlocks,
                    std::span<const double> fillValues);

  Key key_;
  ScanCache cache_;
  bool isMerged_ = false;
  std::optional<PartInput> merged_; ///< With all fields. None if this rank has no cell.
  std::string amrProblem_;
  std::vector<vtkSmartPointer<vtkDataSet>> withoutFill_; ///< By part. Null if nothing is replaced.
};

} // namespace isoindex
