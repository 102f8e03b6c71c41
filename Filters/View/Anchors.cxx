#include "Filters/View/Anchors.h"

#include "Filters/View/Culling.h"

#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>

namespace isoindex
{
namespace
{

/// For each component. None for an array that is not a stored field.
std::vector<ValueRange> rangesOf(const Manifest& manifest, const Part& part, const char* name,
                                 bool atCells)
{
  std::vector<ValueRange> ranges;
  for (const PartField& stored : part.fields)
    if (const Field& field = manifest.fields[stored.field];
        field.name == name && field.atCells() == atCells)
      std::ranges::transform(stored.channels, std::back_inserter(ranges), &Channel::range);
  return ranges;
}

void append(vtkDataArray* array, std::vector<ValueRange> ranges)
{
  ranges.resize(array->GetNumberOfComponents());
  for (const auto end : {&ValueRange::low, &ValueRange::high})
  {
    std::vector<double> tuple;
    tuple.reserve(ranges.size());
    for (const ValueRange& range : ranges)
      tuple.push_back(range.isEmpty() ? 0 : range.*end);
    array->InsertNextTuple(tuple.data());
  }
}

void anchor(const ViewRequest& request, const Part& part, vtkPolyData* surface)
{
  const Bounds bounds = boundsOf(part, request.query);
  if (bounds.isEmpty() || surface->GetPoints() == nullptr)
    return;
  const vtkIdType first = surface->GetNumberOfPoints();
  append(surface->GetPoints()->GetData(), {bounds.axes.begin(), bounds.axes.end()});
  for (const vtkIdType point : {first, first + 1})
    surface->GetPolys()->InsertNextCell({point, point, point});

  ValueRange isovalues;
  for (const double isovalue : request.settings.isovalues)
    isovalues.include({isovalue, isovalue});
  const Manifest& manifest = request.index->store.manifest();
  for (const bool atCells : {false, true})
  {
    vtkDataSetAttributes* arrays =
        surface->GetAttributes(atCells ? vtkDataObject::CELL : vtkDataObject::POINT);
    for (int number = 0; number < arrays->GetNumberOfArrays(); ++number)
    {
      vtkDataArray* array = arrays->GetArray(number);
      append(array, array == arrays->GetScalars()
                        ? std::vector{isovalues}
                        : rangesOf(manifest, part, array->GetName(), atCells));
    }
  }
  surface->Squeeze();
}

} // namespace

void addAnchors(const ViewRequest& request, QueryResult& result)
{
  const auto content = request.index->store.step(request.step);
  for (std::size_t number = 0; number < result.parts.size(); ++number)
  {
    PartResult& part = result.parts[number];
    part.report.culled = true;
    if (auto* surface = vtkPolyData::SafeDownCast(part.data))
      anchor(request, content->parts[number], surface);
  }
}

} // namespace isoindex
