// Warnings about a query that ran, but may not do what the user meant.
#pragma once

#include "Index/Query/Common/Query.h"
#include "Index/Store/Store.h"
#include "Kernels/Parallel/Ranks.h"

class vtkDataObject;

namespace isoindex
{

struct Warning
{
  /// Empty if there is nothing to warn of. A filter does not repeat a subject in the next query.
  std::string subject;
  std::string details{};
};

/// Collective. `isOutline` says whether the input is an index's outline, rather than data.
std::vector<Warning> warningsFor(Ranks& ranks, const Query& query, vtkDataObject* input,
                                 const Store* index, std::size_t step, vtkDataObject* output);

} // namespace isoindex
