#include "Index/Build/SettingsRules.h"

#include "Index/Input/Velocity.h"
#include "Index/Store/Error.h"
#include "Index/Store/ManifestNames.h"

#include <set>

namespace isoindex
{

const std::filesystem::path& checkSettings(const std::filesystem::path& path,
                                           const Settings& settings)
{
  const auto requireWithin =
      [&](const char* name, std::int64_t value, std::int64_t least, std::int64_t most)
  {
    if (value < least || value > most)
      throw Error(path.string() + ": " + name + " is " + std::to_string(value) +
                  ", and must be from 1 to " + std::to_string(most) + ".");
  };
  requireWithin("MetaCellSize", settings.metaCellSize, 0, BrickGrid::maxCellsPerSide);
  requireWithin("SubdivisionThreshold", settings.subdivisionThreshold, 1,
                Settings::largestSubdivisionThreshold);
  if (!std::isfinite(settings.collapseThreshold))
    throw Error(path.string() + ": CollapseThreshold is not finite.");
  if (!std::ranges::all_of(settings.fillValues, [](double value) { return std::isfinite(value); }))
    throw Error(path.string() + ": FillValue is not finite.");
  if (settings.velocity.size() == 2 || settings.velocity.size() > 3)
    throw Error(path.string() + ": Velocity must name one vector, or three scalars.");
  return path;
}

void continueSettings(const std::filesystem::path& directory, const Settings& given,
                      bool addsFields, Settings& own)
{
  if (own.structure == Structure::Auto)
    own.structure = given.structure;
  const auto refuse = [&](const std::string& setting)
  {
    throw Error(directory.string() + " was built with " + setting + ", which " +
                (addsFields ? "added fields" : "appended steps") +
                " must share. Leave that setting at its default, or rebuild the index.");
  };
  if (given.structure != Structure::Auto && given.structure != own.structure)
    refuse(std::string("the Structure ") +
           structureNames.at(static_cast<std::size_t>(own.structure)));
  if (given.metaCellSize != 0 && given.metaCellSize != own.metaCellSize)
    refuse("the MetaCellSize " + std::to_string(own.metaCellSize));
  if (!given.fillValues.empty() && !std::ranges::is_permutation(given.fillValues, own.fillValues))
    refuse("another FillValue");
  if (given.weldsBlocks && !own.weldsBlocks)
    refuse("WeldBlocks off");
  if (addsFields)
    return;

  const std::set<std::string> named(given.fields.begin(), given.fields.end());
  std::set<std::string> stored(own.fields.begin(), own.fields.end());
  const bool namesOriginals = named == stored;
  stored.insert(own.addedFields.begin(), own.addedFields.end());
  if (!named.empty() && !namesOriginals && named != stored)
    refuse("another choice of Fields");
  if (std::ranges::any_of(given.derived, [&](Derived derived)
                          { return std::ranges::count(own.derived, derived) == 0; }))
    refuse("another choice of Derive");
  if (!given.velocity.empty() && !own.velocity.empty() && given.velocity != own.velocity)
    refuse("another Velocity");
}

void inheritSettings(const Settings& source, Settings& own)
{
  own.timeRule = source.timeRule;
  own.weldsBlocks = own.weldsBlocks || source.weldsBlocks;
  for (const double value : source.fillValues)
    findOrAdd(own.fillValues, value);
  if (own.velocity.empty())
    own.velocity = source.velocity;
  for (const Derived derived : source.derived)
    if (own.fields.empty() || std::ranges::count(own.fields, fieldNameOf(derived)) > 0)
      findOrAdd(own.derived, derived);
  if (own.fields.empty())
  {
    own.fields = source.fields;
    own.addedFields = source.addedFields;
  }
}

bool storesField(const Settings& settings, bool addsFields, const std::string& name)
{
  const auto isDerived = [&](Derived derived) { return name == fieldNameOf(derived); };
  return (settings.fields.empty() && !addsFields) ||
         std::ranges::count(settings.fields, name) > 0 ||
         std::ranges::count(settings.addedFields, name) > 0 ||
         (!addsFields && std::ranges::any_of(settings.derived, isDerived));
}

void recordAddedFields(const StepInput& added, const Settings& given, Settings& own)
{
  for (const Derived derived : given.derived)
  {
    findOrAdd(own.derived, derived);
    own.velocity = given.velocity;
  }
  for (const PartInput& part : added.parts)
    for (const FieldInput& input : part.fields)
      if (!storesField(own, false, input.field.name))
        own.addedFields.push_back(input.field.name);
}

} // namespace isoindex
