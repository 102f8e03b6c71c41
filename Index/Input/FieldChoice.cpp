#include "Index/Input/FieldChoice.h"

#include "Index/Input/Velocity.h"
#include "Index/Store/Error.h"
#include "Index/Store/FieldNames.h"

namespace isoindex
{

FieldChoice::FieldChoice(const Settings& settings)
    : required_(settings.fields.begin(), settings.fields.end())
{
  required_.erase("");
  required_.erase("vtkGhostType"); // The ghost flags are always stored.
  takesAll_ = required_.empty();
  for (const Derived derived : settings.derived)
  {
    velocity_ = settings.velocity;
    taken_.insert(fieldNameOf(derived)); // An index as the input may have it already.
    required_.erase(fieldNameOf(derived));
  }
  taken_.insert(required_.begin(), required_.end());
  taken_.insert(settings.addedFields.begin(), settings.addedFields.end());
}

std::vector<FieldInput> FieldChoice::choose(const std::vector<Field>& offered)
{
  std::set<std::size_t> ofVelocity;
  if (const auto velocity = velocity_ ? findVelocity(offered, *velocity_) : std::nullopt)
    for (const FieldComponent& component : *velocity)
      ofVelocity.insert(component.field);
  std::vector<FieldInput> chosen;
  for (std::size_t number = 0; number < offered.size(); ++number)
  {
    const Field& field = offered[number];
    offered_.insert(field.name);
    if (takesAll_ || taken_.contains(field.name) || ofVelocity.contains(number))
      chosen.emplace_back(field);
    for (const std::string& name : taken_)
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
  std::ranges::set_difference(required_, found_, std::back_inserter(missing));
  if (offered_.empty())
    throw Error("its input has no cells, or no field on them.");
  if (!missing.empty())
    throw Error("its input has no field " + quoted(missing) + ". It has " + quoted(offered_) + ".");
}

} // namespace isoindex
