#include "Readers/Input/FieldChoice.h"

#include "Index/Store/Error.h"
#include "Readers/Convert/Fields.h"
#include "Readers/Pipeline/Reporting.h"

#include <vtkDataSetAttributes.h>

namespace isoindex
{

FieldChoice::FieldChoice(const std::vector<std::string>& wanted)
    : wanted_(wanted.begin(), wanted.end())
{
  wanted_.erase("");
  wanted_.erase(vtkDataSetAttributes::GhostArrayName());
}

std::vector<FieldInput> FieldChoice::choose(const std::vector<Field>& offered)
{
  std::vector<FieldInput> chosen;
  for (const Field& field : offered)
  {
    offered_.insert(field.name);
    if (wanted_.empty() || wanted_.contains(field.name))
      chosen.emplace_back(field);
    for (const std::string& name : wanted_)
      if (const std::optional<int> component = componentNamed(field, name);
          component && std::ranges::count(offered, name, &Field::name) == 0)
      {
        FieldInput& input = chosen.emplace_back(field);
        input.field = componentField(field, *component);
        input.field.name = name;
        input.pick = component;
      }
  }
  return chosen;
}

void FieldChoice::note(const std::vector<FieldInput>& chosen)
{
  for (const FieldInput& input : chosen)
  {
    offered_.insert(input.source.name);
    found_.insert(input.field.name);
  }
}

void FieldChoice::requireSeen() const
{
  std::vector<std::string> missing;
  std::ranges::set_difference(wanted_, found_, std::back_inserter(missing));
  if (offered_.empty())
    throw Error("its input has no cells, or no field on them.");
  if (!missing.empty())
    throw Error("its input has no field " + quoted(missing) + ". It has " + quoted(offered_) + ".");
}

} // namespace isoindex
