#include "Filters/View/RangeMarkers.h"

#include "Index/Query/View/Culling.h"
#include "Readers/Outline/RangeTuples.h"

#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>

namespace isoindex
{
namespace
{

using Tuples = std::vector<std::vector<double>>;

/// An array that the filter computes repeats a tuple that it has, which leaves its ranges alone.
Tuples tuplesFor(const Manifest& manifest, const Part& part, vtkDataArray* array, bool atCells)
{
  for (const PartField& stored : part.fields)
    if (const Field& field = manifest.fields[stored.field];
        field.name == array->GetName() && field.atCells() == atCells &&
        field.components == array->GetNumberOfComponents() && !field.isText)
      if (Tuples tuples = rangeTuples(field, stored.channels); !std::isnan(tuples[0][0]))
        return tuples;
  Tuples first(1, std::vector<double>(array->GetNumberOfComponents()));
  if (array->GetNumberOfTuples() > 0)
    array->GetTuple(0, first[0].data());
  return first;
}

void addMarkers(const ViewRequest& request, const Part& part, vtkPolyData* surface)
{
  const Bounds bounds = boundsOf(part, request.query);
  if (bounds.isEmpty() || surface->GetPoints() == nullptr)
    return;
  const Manifest& manifest = request.index->store.manifest();
  std::vector<std::pair<vtkDataArray*, Tuples>> additions;
  std::size_t count = 2;
  for (const bool atCells : {false, true})
  {
    vtkDataSetAttributes* arrays =
        surface->GetAttributes(atCells ? vtkDataObject::CELL : vtkDataObject::POINT);
    for (int number = 0; number < arrays->GetNumberOfArrays(); ++number)
    {
      vtkDataArray* array = arrays->GetArray(number);
      Tuples& tuples =
          additions.emplace_back(array, tuplesFor(manifest, part, array, atCells)).second;
      if (const std::vector<double>& isovalues = request.settings.isovalues;
          array == arrays->GetScalars() && !isovalues.empty())
        tuples = {{std::ranges::min(isovalues)}, {std::ranges::max(isovalues)}};
      count = std::max(count, tuples.size());
    }
  }
  for (std::size_t number = 0; number < count; ++number)
  {
    const vtkIdType point =
        surface->GetPoints()->InsertNextPoint(bounds.corner(number % 2 == 0 ? 0 : 7).data());
    surface->GetPolys()->InsertNextCell({point, point, point});
    for (const auto& [array, tuples] : additions)
      array->InsertNextTuple(tuples[number % tuples.size()].data());
  }
  surface->Squeeze();
}

} // namespace

void addRangeMarkers(const ViewRequest& request, QueryResult& result)
{
  const auto content = request.index->store.step(request.step);
  for (std::size_t number = 0; number < result.parts.size(); ++number)
  {
    PartResult& part = result.parts[number];
    part.report.culled = true;
    if (auto* surface = vtkPolyData::SafeDownCast(part.data))
      addMarkers(request, content->parts[number], surface);
  }
}

} // namespace isoindex
