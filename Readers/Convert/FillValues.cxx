#include "Readers/Convert/FillValues.h"

#include "Index/Store/Error.h"
#include "Kernels/Fields/FillValues.h"
#include "Readers/Convert/Fields.h"

#include <vtkDataSetAttributes.h>

#include <cmath>

namespace isoindex
{
namespace
{

/// Returns null if the array needs no change.
template <typename T>
vtkSmartPointer<vtkDataArray> arrayWithout(std::span<const double> fillValues, vtkDataArray* array,
                                           Field field)
{
  using Real = Interpolated<T>;
  const std::vector<T> fills = fillsOf<T>(fillValues);
  std::vector<std::shared_ptr<const void>> storage;
  const std::span values(static_cast<const T*>(viewsOf(array, field.type, storage).front().data),
                         array->GetNumberOfValues());
  if (fills.empty() ||
      (std::is_floating_point_v<T> && std::ranges::find_first_of(values, fills) == values.end()))
    return nullptr;
  field.type = scalarTypeOf<Real>();
  vtkSmartPointer<vtkDataArray> result = newArray(field);
  if (!result->SetNumberOfValues(std::ssize(values)))
    throw std::bad_alloc();
  if (!replaceFills<T>(values, fills, static_cast<Real*>(result->GetVoidPointer(0))))
    throw Error("FillValue would round the 64-bit integers of \"" + field.name +
                "\". Leave that field out.");
  return result;
}

} // namespace

vtkSmartPointer<vtkDataSet> withoutFill(vtkDataSet* data, std::span<const double> fillValues,
                                        std::span<const Field> fields)
{
  if (fillValues.empty())
    return nullptr;
  auto copy = vtk::TakeSmartPointer(data->NewInstance());
  copy->ShallowCopy(data);
  for (const Field& field : fieldsOf(data))
  {
    const auto isMeant = [&](const Field& other)
    { return other.name == field.name && other.association == field.association; };
    if (field.isText || std::ranges::none_of(fields, isMeant))
      continue;
    vtkDataSetAttributes* arrays =
        copy->GetAttributes(field.atCells() ? vtkDataObject::CELL : vtkDataObject::POINT);
    const auto replace = [&]<typename T>(T)
    { return arrayWithout<T>(fillValues, arrays->GetArray(field.name.c_str()), field); };
    if (const vtkSmartPointer<vtkDataArray> array = withScalarType(field.type, replace))
      arrays->AddArray(array);
  }
  return copy;
}

} // namespace isoindex
