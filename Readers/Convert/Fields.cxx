#include "Readers/Convert/Fields.h"

#include "Index/Store/Fingerprint.h"
#include "Readers/Convert/VectorisedRanges.h"

#include <vtkCellData.h>
#include <vtkDataSet.h>
#include <vtkIdTypeArray.h>
#include <vtkPointData.h>
#include <vtkStringArray.h>
#include <vtkTypeFloat32Array.h>
#include <vtkTypeFloat64Array.h>
#include <vtkTypeUInt64Array.h>

#include <string_view>

namespace isoindex
{
namespace
{

vtkSmartPointer<vtkDataArray> codesOf(vtkStringArray* strings)
{
  const auto codes = vtkSmartPointer<vtkTypeUInt64Array>::New();
  codes->SetNumberOfComponents(strings->GetNumberOfComponents());
  if (!codes->SetNumberOfValues(strings->GetNumberOfValues()))
    throw std::bad_alloc();
  for (vtkIdType value = 0; value < strings->GetNumberOfValues(); ++value)
    codes->SetValue(value, codeOfText(strings->GetValue(value)));
  return codes;
}

} // namespace

int vtkTypeOf(ScalarType type)
{
  constexpr std::array types{VTK_TYPE_INT8,    VTK_TYPE_UINT8,  VTK_TYPE_INT16, VTK_TYPE_UINT16,
                             VTK_TYPE_INT32,   VTK_TYPE_UINT32, VTK_TYPE_INT64, VTK_TYPE_UINT64,
                             VTK_TYPE_FLOAT32, VTK_TYPE_FLOAT64};
  return types.at(static_cast<std::size_t>(type));
}

ScalarType scalarTypeOf(vtkDataArray* array)
{
  switch (array->GetDataType())
  {
    vtkTemplateMacro(return scalarTypeOf<VTK_TT>());
  default:
    return ScalarType::UInt8;
  }
}

std::optional<Field> fieldOf(vtkAbstractArray* array)
{
  auto* numbers = vtkDataArray::SafeDownCast(array);
  if ((numbers == nullptr && vtkStringArray::SafeDownCast(array) == nullptr) ||
      array->GetName() == nullptr)
    return std::nullopt;
  Field field{array->GetName(), numbers != nullptr ? scalarTypeOf(numbers) : ScalarType::UInt64,
              array->GetNumberOfComponents()};
  field.isText = numbers == nullptr;
  if (array->GetDataType() == VTK_ID_TYPE)
    field.add(FieldRole::Ids);
  for (int component = 0; array->HasAComponentName() && component < field.components; ++component)
  {
    const char* name = array->GetComponentName(component);
    field.componentNames.emplace_back(name != nullptr ? name : "");
  }
  return field;
}

std::vector<Field> fieldsOf(vtkDataSet* data)
{
  std::vector<Field> fields;
  const auto add = [&](vtkDataSetAttributes* arrays, Association association)
  {
    for (int index = 0; index < arrays->GetNumberOfArrays(); ++index)
    {
      vtkAbstractArray* array = arrays->GetAbstractArray(index);
      std::optional<Field> field = fieldOf(array);
      if (!field || field->name == vtkDataSetAttributes::GhostArrayName() ||
          arrays->GetAbstractArray(array->GetName()) != array)
        continue;
      field->association = association;
      for (int role = 0; role <= vtkDataSetAttributes::PEDIGREEIDS; ++role)
        if (arrays->GetAbstractAttribute(role) == array)
          field->add(static_cast<FieldRole>(role));
      fields.push_back(std::move(*field));
    }
  };
  add(data->GetPointData(), Association::Points);
  add(data->GetCellData(), Association::Cells);
  return fields;
}

vtkSmartPointer<vtkDataArray> newArray(const Field& field)
{
  vtkSmartPointer<vtkDataArray> array;
  if (field.type == ScalarType::Float32)
    array = VectorisedRanges<vtkTypeFloat32Array>::make();
  else if (field.type == ScalarType::Float64)
    array = VectorisedRanges<vtkTypeFloat64Array>::make();
  else if (field.has(FieldRole::Ids) && field.type == scalarTypeOf<vtkIdType>())
    array = vtkSmartPointer<vtkIdTypeArray>::New();
  else
    array = vtk::TakeSmartPointer(vtkDataArray::CreateDataArray(vtkTypeOf(field.type)));
  array->SetName(field.name.c_str());
  array->SetNumberOfComponents(field.components);
  for (int component = 0; component < std::ssize(field.componentNames); ++component)
    if (!field.componentNames[component].empty())
      array->SetComponentName(component, field.componentNames[component].c_str());
  return array;
}

vtkSmartPointer<vtkDataArray> adoptArray(ResultArray& source)
{
  vtkSmartPointer<vtkDataArray> array = newArray(source.field);
  const vtkIdType values = source.size() * source.field.components;
  if (void* const mapping = source.releaseMapping())
  {
    array->SetVoidArray(mapping, values, 0, vtkAbstractArray::VTK_DATA_ARRAY_USER_DEFINED);
    array->SetArrayFreeFunction(&OutputBuffer::free);
  }
  else if (values > 0)
  {
    if (!array->SetNumberOfValues(values))
      throw std::bad_alloc();
    std::ranges::copy(source.bytes(), static_cast<std::byte*>(array->GetVoidPointer(0)));
  }
  return array;
}

std::vector<ArrayView> viewsOf(vtkAbstractArray* given, ScalarType type,
                               std::vector<std::shared_ptr<const void>>& storage)
{
  vtkSmartPointer<vtkDataArray> array = vtkDataArray::SafeDownCast(given);
  if (!array)
    array = codesOf(vtkStringArray::SafeDownCast(given));
  vtkSmartPointer<vtkDataArray> plain = array;
  if (array->GetDataType() == VTK_BIT || !array->HasStandardMemoryLayout() ||
      scalarTypeOf(array) != type)
  {
    plain.TakeReference(vtkDataArray::CreateDataArray(vtkTypeOf(type)));
    plain->DeepCopy(array);
  }
  storage.push_back(std::make_shared<vtkSmartPointer<vtkDataArray>>(plain));
  const int components = plain->GetNumberOfComponents();
  std::vector<ArrayView> views(components);
  for (int component = 0; component < components; ++component)
    views[component] = {type, ArrayView{type, plain->GetVoidPointer(0)}.from(component).data,
                        components};
  return views;
}

} // namespace isoindex
