#include "Readers/Convert/FillValues.h"

#include "Index/Store/Error.h"
#include "Readers/Convert/Fields.h"

#include <vtkDataSetAttributes.h>

#include <cmath>

namespace isoindex
{
namespace
{

template <typename T>
std::vector<T> fillsOf(std::span<const double> fillValues)
{
  using Limits = std::numeric_limits<T>;
  std::vector<T> fills;
  for (const double value : fillValues)
    if (Limits::is_integer ? value == std::floor(value) && value >= Limits::lowest() &&
                                 value < std::ldexp(1.0, Limits::digits)
                           : std::isinf(value) || std::isfinite(static_cast<T>(value)))
      fills.push_back(static_cast<T>(value));
  return fills;
}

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
  auto* out = static_cast<Real*>(result->GetVoidPointer(0));
  for (const T value : values)
  {
    const bool isFill = std::ranges::find(fills, value) != fills.end();
    if (std::is_integral_v<T> && !isFill &&
        static_cast<Exact<T>>(static_cast<Real>(value)) != static_cast<Exact<T>>(value))
      throw Error("FillValue would round the 64-bit integers of \"" + field.name +
                  "\". Leave that field out.");
    *out++ = isFill ? std::numeric_limits<Real>::quiet_NaN() : static_cast<Real>(value);
  }
  return result;
}

} // namespace

vtkSmartPointer<vtkDataSet> withoutFill(vtkDataSet* data, std::span<const double> fillValues)
{
  if (fillValues.empty())
    return nullptr;
  auto copy = vtk::TakeSmartPointer(data->NewInstance());
  copy->ShallowCopy(data);
  for (const Field& field : fieldsOf(data))
  {
    if (field.isText)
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
