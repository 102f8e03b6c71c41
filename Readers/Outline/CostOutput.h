// The reader's second output: what a contour would cost, against the isovalue.
#pragma once

#include "Index/Store/Costs.h"

class vtkTable;

namespace isoindex
{

/// An empty name means the first scalar, and a vector's name its magnitude. The table has no rows
/// if the step has no finite value of it. Throws Error.
void makeCostTable(const Store& store, std::size_t step, const std::string& scalar,
                   vtkTable* table);

} // namespace isoindex
