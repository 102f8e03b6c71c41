// Converts between VTK's arrays and fields.
#pragma once

#include "Index/Query/Common/ResultArray.h"
#include "Index/Store/FieldNames.h"

#include <vtkDataArray.h>
#include <vtkSmartPointer.h>

#include <memory>
#include <optional>

class vtkDataSet;

namespace isoindex
{

int vtkTypeOf(ScalarType type);

/// Bits count as UInt8.
ScalarType scalarTypeOf(vtkDataArray* array);

/// None for an array without a name, and for one that holds neither numbers nor strings.
std::optional<Field> fieldOf(vtkAbstractArray* array);

/// The named point arrays and then cell arrays, without VTK's ghost arrays.
std::vector<Field> fieldsOf(vtkDataSet* data);

/// An empty array with the field's name, components and their names.
vtkSmartPointer<vtkDataArray> newArray(const Field& field);

/// An array with the source's names and values. It takes over the memory of a large one.
vtkSmartPointer<vtkDataArray> adoptArray(ResultArray& source);

/// A view of each component, which `storage` keeps alive. It copies only an array that is not plain
/// tuples of `type` in memory. Strings become their codes.
std::vector<ArrayView> viewsOf(vtkAbstractArray* given, ScalarType type,
                               std::vector<std::shared_ptr<const void>>& storage);

} // namespace isoindex
