#include "Index/Store/Costs.h"

#include "Index/Store/FieldNames.h"

namespace isoindex
{

namespace
{

std::string suffixOf(const Field& field, const Manifest& manifest)
{
  const auto hidesIt = [&](const Field& other)
  { return other.name == field.name && !other.atCells(); };
  return field.atCells() && std::ranges::any_of(manifest.fields, hidesIt) ? " (cells)" : "";
}

std::optional<int> componentMeant(const Field& field, const Manifest& manifest, std::string name)
{
  const std::string suffix = suffixOf(field, manifest);
  if (!name.ends_with(suffix))
    return std::nullopt;
  name.resize(name.size() - suffix.size());
  return name == field.name ? field.channelCount() - 1 : componentNamed(field, name);
}

} // namespace

std::vector<Cost> readCosts(const Store& store, std::size_t step, const std::string& scalar)
{
  const Manifest& manifest = store.manifest();
  const auto content = store.step(step);
  for (const CostPages& costs : content->costs)
    if (componentMeant(manifest.fields[costs.field], manifest, scalar) == costs.component)
    {
      const CostTable rows = readCostTable(store, step, costs);
      return {rows.begin(), rows.end()};
    }
  return {};
}

std::vector<std::string> scalarNames(const Manifest& manifest)
{
  std::vector<std::string> names;
  for (const Field& field : manifest.fields)
    for (int component = 0; !field.isText && component < field.channelCount(); ++component)
      findOrAdd(names, componentField(field, component).name + suffixOf(field, manifest));
  return names;
}

bool hasScalar(const Manifest& manifest, const std::string& scalar)
{
  return std::ranges::any_of(manifest.fields, [&](const Field& field)
                             { return componentMeant(field, manifest, scalar).has_value(); });
}

} // namespace isoindex
