#include "Index/Store/FieldNames.h"

#include <array>

namespace isoindex
{
namespace
{

/// The name that ParaView gives a component of a vector, a symmetric tensor or another field.
std::string defaultComponentName(int component, int components)
{
  constexpr std::array ofVector{"X", "Y", "Z"};
  constexpr std::array ofTensor{"XX", "YY", "ZZ", "XY", "YZ", "XZ"};
  return components <= 3   ? ofVector.at(component)
         : components == 6 ? ofTensor.at(component)
                           : std::to_string(component);
}

} // namespace

Field componentField(const Field& field, int component)
{
  if (field.components == 1)
    return field;
  std::string label = "Magnitude";
  if (component < field.components)
    label = field.componentNames.empty() || field.componentNames[component].empty()
                ? defaultComponentName(component, field.components)
                : field.componentNames[component];
  return {field.name + "_" + label, field.typeOf(component, false), 1, field.association};
}

std::optional<int> componentNamed(const Field& field, const std::string& name)
{
  if (field.components == 1 || field.isText || !name.starts_with(field.name + "_"))
    return std::nullopt;
  for (int component = 0; component < field.channelCount(); ++component)
    if (name == componentField(field, component).name)
      return component;
  for (int component = 0; component < field.components; ++component)
    if (name == field.name + "_" + std::to_string(component))
      return component;
  return std::nullopt;
}

} // namespace isoindex
