// Turns the values that stand for missing data into NaN, which everything else knows to pass over.
#pragma once

#include <vtkDataSet.h>
#include <vtkSmartPointer.h>

#include <span>

namespace isoindex
{

/// A copy that shares all but the arrays that change, or null without fill values. They are
/// compared in each field's own type, so 1e20 means the float nearest to that. An integer field
/// that can hold one becomes real, whether or not it has any, so that all slabs and steps agree in
/// type. Throws Error for a 64-bit integer that a double cannot hold.
vtkSmartPointer<vtkDataSet> withoutFill(vtkDataSet* data, std::span<const double> fillValues);

} // namespace isoindex
