#include "Readers/Outline/CostOutput.h"

#include "Index/Store/Costs.h"
#include "Readers/Convert/Fields.h"

#include <vtkDoubleArray.h>
#include <vtkNew.h>
#include <vtkTable.h>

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

std::vector<Cost> readCosts(const Store& store, std::size_t step, const std::string& name)
{
  const Manifest& manifest = store.manifest();
  const auto content = store.step(step);
  for (const CostPages& costs : content->costs)
    if (componentMeant(manifest.fields[costs.field], manifest, name) == costs.component)
    {
      const CostTable rows = readCostTable(store, step, costs);
      return {rows.begin(), rows.end()};
    }
  return {};
}

} // namespace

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

void makeCostTable(const Store& store, std::size_t step, const std::string& scalar, vtkTable* table)
{
  const std::vector<std::string> names = scalarNames(store.manifest());
  const std::vector<Cost> rows =
      readCosts(store, step, scalar.empty() && !names.empty() ? names.front() : scalar);
  const auto addColumn = [&](const char* name, auto member)
  {
    const vtkNew<vtkDoubleArray> column;
    column->SetName(name);
    for (const Cost& row : rows)
      column->InsertNextValue(static_cast<double>(row.*member));
    table->AddColumn(column);
  };
  addColumn("Isovalue", &Cost::isovalue);
  addColumn("ActiveMetaCells", &Cost::activeMetaCells);
  addColumn("EstimatedTriangles", &Cost::triangles);
  addColumn("FieldBytes", &Cost::bytes);
}

} // namespace isoindex
