#include "Readers/Outline/CostOutput.h"

#include "Readers/Convert/Fields.h"

#include <vtkDoubleArray.h>
#include <vtkNew.h>
#include <vtkTable.h>

namespace isoindex
{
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
