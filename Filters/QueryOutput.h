// Converts a query's result to a filter's output, with field data that reports what it cost.
#pragma once

#include "Index/Query/Common/Query.h"
#include "Index/Query/Common/QueryResult.h"
#include "Index/Store/Store.h"
#include "Kernels/Parallel/Ranks.h"

#include <vtkDataSet.h>
#include <vtkFieldData.h>
#include <vtkNew.h>
#include <vtkPointSet.h>
#include <vtkSmartPointer.h>

namespace isoindex
{

class QueryOutput
{
public:
  /// Moves each part into a new dataset: a grid's data into its own class, and a mesh into that of
  /// `model`.
  QueryOutput(QueryResult result, vtkPointSet* model);

  // The kernels know only numbers. These put the input's strings, array roles and field data back.
  void restoreAttributes(const Store& store, std::size_t step);

  /// Collective. `merged` is set if the input's blocks were scanned as one part with these fields.
  void restoreAttributes(Ranks& ranks, vtkDataObject* input, const Query& query,
                         const std::optional<std::vector<Field>>& merged);

  /// Each part gets its own report, and the root of a composite dataset the totals.
  void fill(vtkDataObject* output, int threads);

  /// For an index's own data. It has no reports among its field data, and no empty blocks.
  void fillWithData(vtkDataObject* output);

private:
  bool isOwnDataSet(std::size_t part) const { return parts_[part] && !result_.parts[part].sameAs; }

  QueryResult result_;
  std::vector<vtkSmartPointer<vtkDataSet>> parts_; ///< Null for one that is left out.
  std::vector<vtkSmartPointer<vtkDataSet>> amrBoxes_;
  vtkNew<vtkFieldData> rootFieldData_;
};

} // namespace isoindex
