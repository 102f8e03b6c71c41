// The names of a field's components and magnitude, which are those that ParaView uses.
#pragma once

#include "Index/Store/Field.h"

#include <optional>

namespace isoindex
{

/// One component of a field, or its magnitude, as a scalar field with a name such as "velocity_X"
/// or "velocity_Magnitude".
Field componentField(const Field& field, int component);

/// The component that has this name, or this number as in "velocity_0".
std::optional<int> componentNamed(const Field& field, const std::string& name);

/// Whether `name` is the field's, or that of one of its components.
inline bool isNameOf(const Field& field, const std::string& name)
{
  return name == field.name || componentNamed(field, name);
}

/// A list of names for a message.
template <typename Names>
std::string quoted(const Names& names)
{
  std::string text;
  for (const std::string& name : names)
    text += (text.empty() ? "\"" : ", \"") + name + "\"";
  return text.empty() ? "none" : text;
}

} // namespace isoindex
