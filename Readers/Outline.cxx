#include "Readers/Outline.h"

#include "Readers/Convert/Blocks.h"
#include "Readers/Convert/Fields.h"

#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>

#include <limits>

namespace isoindex
{
namespace
{

/// The eight corners hold each field's least value, and a ninth point, which is in no cell, its
/// greatest. No line spans the range, so stock Contour cannot mistake the outline for data.
constexpr int cornerCount = 8;

Point cornerOf(const Grid& grid, const Bounds& bounds, int corner)
{
  Index3 index{};
  Point position{};
  for (int axis = 0; axis < 3; ++axis)
  {
    const bool far = (corner >> axis & 1) != 0;
    index[axis] = far ? grid.image.dimensions[axis] - 1 : 0;
    if (const ValueRange& side = bounds.axes[axis]; !side.isEmpty())
      position[axis] = far ? side.high : side.low;
  }
  return grid.kind == GridKind::Image ? grid.image.positionOf(index) : position;
}

/// A field of the data takes the place of a component that has its name.
void addRanges(const Field& field, std::span<const Channel> channels, bool replace,
               vtkPolyData* outline)
{
  vtkFieldData* arrays = outline->GetAttributesAsFieldData(field.atCells() ? vtkDataObject::CELL
                                                                           : vtkDataObject::POINT);
  if (!replace && arrays->HasArray(field.name.c_str()) != 0)
    return;
  const vtkIdType count =
      field.atCells() ? outline->GetNumberOfCells() : outline->GetNumberOfPoints();
  const vtkSmartPointer<vtkDataArray> array = newArray(field);
  array->SetNumberOfTuples(count);
  constexpr double nan = std::numeric_limits<double>::quiet_NaN();
  for (int component = 0; component < field.components; ++component)
  {
    const ValueRange& range = channels[component].range;
    array->FillComponent(component, range.isEmpty() ? nan : range.low);
    array->SetComponent(count - 1, component, range.isEmpty() ? nan : range.high);
  }
  arrays->AddArray(array);
}

vtkSmartPointer<vtkDataSet> outlineOf(const Manifest& manifest, const Part& part)
{
  const vtkNew<vtkPoints> points;
  points->SetDataTypeToDouble();
  const vtkNew<vtkCellArray> lines;
  for (int point = 0; point <= cornerCount; ++point)
  {
    points->InsertNextPoint(
        cornerOf(manifest.grids[part.grid], part.placement.bounds, point).data());
    for (const int axis : {1, 2, 4})
      if ((point & axis) != 0)
        lines->InsertNextCell({point - axis, point});
  }
  const auto outline = vtkSmartPointer<vtkPolyData>::New();
  outline->SetPoints(points);
  outline->SetLines(lines);
  for (const PartField& stored : part.fields)
  {
    const Field& field = manifest.fields[stored.field];
    addRanges(field, stored.channels, true, outline);
    for (int component = 0; field.components > 1 && component < field.channelCount(); ++component)
      addRanges(componentField(field, component), std::span(stored.channels).subspan(component),
                false, outline);
  }
  return outline;
}

} // namespace

void makeOutline(const Store& store, std::size_t step, vtkDataObject* output)
{
  std::vector<vtkSmartPointer<vtkDataSet>> outlines;
  const Manifest& manifest = store.manifest();
  const auto content = store.step(step);
  for (const Part& part : content->parts)
    outlines.push_back(outlineOf(manifest, part));
  assemble(manifest.layouts[manifest.steps[step].layout], outlines, output);
}

} // namespace isoindex
