#include "Readers/Convert/Attributes.h"

#include "Index/Store/Fingerprint.h"
#include "Readers/Convert/Fields.h"

#include <vtkDataSet.h>
#include <vtkDataSetAttributes.h>
#include <vtkFloatArray.h>
#include <vtkStringArray.h>

#include <algorithm>
#include <cstring>

namespace isoindex
{
namespace
{

vtkDataSetAttributes* attributesFor(const Field& field, vtkDataSet* data)
{
  return data->GetAttributes(field.atCells() ? vtkDataObject::CELL : vtkDataObject::POINT);
}

vtkSmartPointer<vtkStringArray> stringsOf(vtkDataArray* codes, const TextDictionary& texts)
{
  auto strings = vtkSmartPointer<vtkStringArray>::New();
  strings->SetName(codes->GetName());
  strings->SetNumberOfComponents(codes->GetNumberOfComponents());
  strings->SetNumberOfValues(codes->GetNumberOfValues());
  const auto* values = static_cast<const std::uint64_t*>(codes->GetVoidPointer(0));
  for (vtkIdType value = 0; value < codes->GetNumberOfValues(); ++value)
    strings->SetValue(value, texts.find(values[value]));
  return strings;
}

/// VTK draws tuples of two to four bytes as colours.
bool isColour(const Field& field)
{
  return field.type == ScalarType::UInt8 && field.components > 1 && field.components <= 4;
}

vtkSmartPointer<vtkDataArray> roundedColours(vtkFloatArray* colours, const Field& field)
{
  vtkSmartPointer<vtkDataArray> bytes = newArray(field);
  if (!bytes->SetNumberOfValues(colours->GetNumberOfValues()))
    throw std::bad_alloc();
  std::transform(colours->GetPointer(0), colours->GetPointer(0) + colours->GetNumberOfValues(),
                 static_cast<std::uint8_t*>(bytes->GetVoidPointer(0)),
                 [](float value) { return static_cast<std::uint8_t>(std::lrint(value)); });
  return bytes;
}

} // namespace

TextDictionary::TextDictionary(std::span<const std::string> texts)
{
  for (const std::string& text : texts)
    add(text);
}

void TextDictionary::add(const std::string& text)
{
  byCode_.try_emplace(codeOfText(text), text);
}

void TextDictionary::add(vtkDataSet* data, const Field& field)
{
  if (auto* strings = vtkStringArray::SafeDownCast(
          attributesFor(field, data)->GetAbstractArray(field.name.c_str())))
    for (vtkIdType value = 0; value < strings->GetNumberOfValues(); ++value)
      add(strings->GetValue(value));
}

void TextDictionary::share(Ranks& ranks)
{
  if (!ranks.isAlone() && ranks.any(!byCode_.empty()))
    for (const std::vector<std::string>& texts : ranks.allOf(sorted()))
      for (const std::string& text : texts)
        add(text);
}

std::string TextDictionary::find(std::uint64_t code) const
{
  const auto found = byCode_.find(code);
  return found != byCode_.end() ? found->second : "";
}

std::vector<std::string> TextDictionary::sorted() const
{
  std::vector<std::string> texts;
  texts.reserve(byCode_.size());
  for (const auto& entry : byCode_)
    texts.push_back(entry.second);
  std::ranges::sort(texts);
  return texts;
}

FieldData fieldDataOf(vtkFieldData* arrays, TextDictionary& texts)
{
  FieldData result;
  for (int index = 0; arrays != nullptr && index < arrays->GetNumberOfArrays(); ++index)
  {
    vtkAbstractArray* array = arrays->GetAbstractArray(index);
    const std::optional<Field> field = fieldOf(array);
    if (!field)
      continue;
    std::vector<std::shared_ptr<const void>> storage;
    const auto* bytes = static_cast<const char*>(viewsOf(array, field->type, storage).front().data);
    const vtkIdType count = array->GetNumberOfTuples() * field->components;
    result.push_back({*field, {bytes, bytes + count * byteSize(field->type)}});
    for (vtkIdType value = 0; field->isText && value < count; ++value)
      texts.add(vtkStringArray::SafeDownCast(array)->GetValue(value));
  }
  return result;
}

void addFieldData(const FieldData& arrays, const TextDictionary& texts, vtkFieldData* out)
{
  for (const auto& [field, bytes] : arrays)
  {
    const vtkSmartPointer<vtkDataArray> array = newArray(field);
    if (!array->SetNumberOfValues(static_cast<vtkIdType>(bytes.size() / byteSize(field.type))))
      throw std::bad_alloc();
    std::ranges::copy(bytes, static_cast<char*>(array->GetVoidPointer(0)));
    if (field.isText)
      out->AddArray(stringsOf(array, texts));
    else
      out->AddArray(array);
  }
}

void restoreAttributes(std::span<const Field> fields, const TextDictionary& texts,
                       vtkDataSet* output)
{
  for (const Field& field : fields)
  {
    vtkDataSetAttributes* arrays = attributesFor(field, output);
    vtkDataArray* array = arrays->GetArray(field.name.c_str());
    // The filter's own arrays, such as its normals, already have a role.
    if (array == nullptr || array == arrays->GetScalars() || array == arrays->GetNormals() ||
        array == arrays->GetVectors() || array->GetNumberOfComponents() != field.components)
      continue;
    if (field.isText && scalarTypeOf(array) == ScalarType::UInt64)
      arrays->AddArray(stringsOf(array, texts));
    else if (auto* floats = vtkFloatArray::FastDownCast(array);
             floats != nullptr && isColour(field))
      arrays->AddArray(roundedColours(floats, field));
    // A surface has several triangles for one cell, so the cells' ids are no longer unique.
    const bool keepsIds = output->GetDataObjectType() != VTK_POLY_DATA;
    for (int role = 0; role <= vtkDataSetAttributes::PEDIGREEIDS; ++role)
      if (field.has(static_cast<FieldRole>(role)) &&
          arrays->GetAbstractAttribute(role) == nullptr &&
          (keepsIds || role != vtkDataSetAttributes::GLOBALIDS))
        arrays->SetActiveAttribute(field.name.c_str(), role);
  }
}

} // namespace isoindex
