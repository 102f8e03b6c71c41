// Replaces fill values with NaN, which the rest of the code treats as missing data.
#pragma once

#include "Index/Store/Field.h"

#include <vtkDataSet.h>
#include <vtkSmartPointer.h>

#include <span>

namespace isoindex
{

/// Returns a shallow copy with the affected arrays replaced, or null if there are no fill values.
/// Values are compared in each field's own type, so 1e20 matches the nearest float. An integer
/// field that could hold a fill value always becomes floating-point, so that all slabs and steps
/// have the same type. Throws Error for a 64-bit integer that a double cannot hold.
vtkSmartPointer<vtkDataSet> withoutFill(vtkDataSet* data, std::span<const double> fillValues,
                                        std::span<const Field> fields);

} // namespace isoindex
