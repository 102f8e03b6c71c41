#include "Index/Input/Velocity.h"

#include "Index/Store/Error.h"
#include "Index/Store/FieldNames.h"
#include "Index/Store/ManifestNames.h"

#include <algorithm>
#include <set>

namespace isoindex
{
namespace
{

bool isVector(const Field& field)
{
  return field.components == 3 && !field.isText;
}

std::optional<std::string> defaultVector(std::span<const Field> fields)
{
  std::set<std::string> vectors;
  for (const Field& field : fields)
  {
    if (isVector(field) && field.has(FieldRole::Vectors))
      return field.name;
    if (isVector(field) && !field.has(FieldRole::Normals) &&
        field.name != fieldNameOf(Derived::Vorticity))
      vectors.insert(field.name);
  }
  return vectors.size() == 1 ? std::optional(*vectors.begin()) : std::nullopt;
}

std::optional<FieldComponent> findScalar(std::span<const Field> fields, const std::string& name,
                                         Association association)
{
  std::optional<FieldComponent> found;
  for (std::size_t number = 0; number < fields.size(); ++number)
  {
    const Field& field = fields[number];
    if (field.association != association || field.isText)
      continue;
    if (field.name == name && field.components == 1)
      return FieldComponent{number, 0};
    if (const std::optional<int> component = componentNamed(field, name);
        component && *component < field.components)
      found = {number, *component};
  }
  return found;
}

} // namespace

const char* fieldNameOf(Derived derived)
{
  constexpr std::array names{"Q Criterion", "Vorticity", "Divergence"};
  return names.at(static_cast<std::size_t>(derived));
}

std::vector<Derived> derivedNamed(std::span<const std::string> names)
{
  std::set<Derived> all;
  for (const std::string& given : names)
  {
    std::string name = given;
    for (char& letter : name)
      letter = letter == ' ' || letter == '_'
                   ? '-'
                   : static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    if (const auto* known = std::ranges::find(derivedNames, name); known != derivedNames.end())
      all.insert(static_cast<Derived>(known - derivedNames.begin()));
    else if (!name.empty())
      throw Error("\"" + given +
                  "\" cannot be derived. Choose from q-criterion, vorticity and "
                  "divergence.");
  }
  return {all.begin(), all.end()};
}

std::optional<Velocity> findVelocity(std::span<const Field> fields,
                                     std::span<const std::string> names)
{
  const std::optional<std::string> vector = names.empty()       ? defaultVector(fields)
                                            : names.size() == 1 ? std::optional(names[0])
                                                                : std::nullopt;
  for (const Association association : {Association::Points, Association::Cells})
  {
    for (std::size_t number = 0; vector && number < fields.size(); ++number)
      if (const Field& field = fields[number];
          field.name == *vector && field.association == association && isVector(field))
        return Velocity{{{number, 0}, {number, 1}, {number, 2}}};
    if (names.size() != 3)
      continue;
    const std::optional<FieldComponent> u = findScalar(fields, names[0], association);
    const std::optional<FieldComponent> v = findScalar(fields, names[1], association);
    const std::optional<FieldComponent> w = findScalar(fields, names[2], association);
    if (u && v && w)
      return Velocity{*u, *v, *w};
  }
  return std::nullopt;
}

} // namespace isoindex
