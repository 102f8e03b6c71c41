// What a filter tells the user about a query that ran, but may not do what was meant.
#pragma once

#include "Index/Query/Common/Query.h"

class vtkDataObject;

namespace isoindex
{

struct Warning
{
  /// Empty if there is nothing to say. The same subject is not told twice in a row.
  std::string subject;
  std::string details{};
};

// Both are collective. The input may be an index's outline.

Warning isovaluesOutOfRange(Ranks& ranks, vtkDataObject* input, const Query& query);
Warning unknownCarriedFields(Ranks& ranks, vtkDataObject* input, const Query& query);

} // namespace isoindex
