// Between VTK's arrays and fields, and the names under which a component or a magnitude goes.
#pragma once

#include "Index/Store/Field.h"
#include "Kernels/Core/Surface.h"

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

/// The named arrays of the points and then of the cells, without VTK's ghost marks.
std::vector<Field> fieldsOf(vtkDataSet* data);

std::vector<TupleType> tupleTypesOf(std::span<const Field> fields);

/// An empty array with the field's name, components and their names.
vtkSmartPointer<vtkDataArray> newArray(const Field& field);

/// An array that takes the buffer over. It has the buffer's type, and the names that `named` has.
vtkSmartPointer<vtkDataArray> adoptArray(SurfaceArray& source, std::int64_t tuples, Field named);

/// A view of each component, which `storage` keeps alive. It copies only an array that is not plain
/// tuples of `type` in memory. Strings become their codes.
std::vector<ArrayView> viewsOf(vtkAbstractArray* given, ScalarType type,
                               std::vector<std::shared_ptr<const void>>& storage);

/// One component of a field, or its magnitude, as a field of its own. It has the name that ParaView
/// gives it, such as "velocity_X" or "velocity_Magnitude".
Field componentField(const Field& field, int component);

/// The component that `name` means in that way, or by its number as in "velocity_0".
std::optional<int> componentNamed(const Field& field, const std::string& name);

/// Whether `name` is the field's, or that of one of its components.
inline bool isNameOf(const Field& field, const std::string& name)
{
  return name == field.name || componentNamed(field, name);
}

} // namespace isoindex
