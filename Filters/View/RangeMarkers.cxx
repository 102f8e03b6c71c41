#include "Filters/View/RangeMarkers.h"

#include "Index/Query/View/Culling.h"
#include "Readers/Outline/RangeTuples.h"

namespace isoindex
{
namespace
{

using Tuples = std::vector<std::vector<double>>;

/// An array that the filter computes repeats its first tuple, which leaves its ranges unchanged.
Tuples tuplesFor(const Manifest& manifest, const Part& part, const ResultArray& array, bool atCells)
{
  for (const PartField& stored : part.fields)
    if (const Field& field = manifest.fields[stored.field];
        field.name == array.field.name && field.atCells() == atCells &&
        field.components == array.field.components && !field.isText)
      if (Tuples tuples = rangeTuples(field, stored.channels); !std::isnan(tuples[0][0]))
        return tuples;
  Tuples first(1, std::vector<double>(array.field.components));
  for (int component = 0; array.size() > 0 && component < array.field.components; ++component)
    first[0][component] = array.value(0, component);
  return first;
}

void addMarkers(const ViewRequest& request, const Part& part, ResultMesh& surface)
{
  const Bounds bounds = boundsOf(part, request.query);
  if (bounds.isEmpty() || !surface.isSurface())
    return;
  const Manifest& manifest = request.index->store.manifest();
  CellList& triangles = surface.cells.back();
  std::vector<std::pair<ResultArray*, Tuples>> additions;
  std::size_t count = 2;
  for (const bool atCells : {false, true})
    for (ResultArray& array : atCells ? triangles.fields : surface.pointFields)
    {
      Tuples& tuples =
          additions.emplace_back(&array, tuplesFor(manifest, part, array, atCells)).second;
      if (const std::span isovalues = request.isovalues();
          array.role == FieldRole::Scalars && !isovalues.empty())
        tuples = {{std::ranges::min(isovalues)}, {std::ranges::max(isovalues)}};
      count = std::max(count, tuples.size());
    }
  for (std::size_t number = 0; number < count; ++number)
  {
    const std::int64_t point = surface.pointCount();
    surface.points.appendValues(bounds.corner(number % 2 == 0 ? 0 : 7));
    triangles.append(std::array{point, point, point});
    for (const auto& [array, tuples] : additions)
      array->appendValues(tuples[number % tuples.size()]);
  }
}

} // namespace

void addRangeMarkers(const ViewRequest& request, QueryResult& result)
{
  const auto content = request.index->store.step(request.step);
  for (std::size_t number = 0; number < result.parts.size(); ++number)
  {
    PartResult& part = result.parts[number];
    part.report.culled = true;
    addMarkers(request, content->parts[number], part.mesh);
  }
}

} // namespace isoindex
