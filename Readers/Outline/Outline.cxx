#include "Readers/Outline/Outline.h"

#include "Readers/Convert/Blocks.h"
#include "Readers/Convert/Fields.h"
#include "Readers/Outline/RangeTuples.h"

#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkDataSetAttributes.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkStringArray.h>

#include <limits>

namespace isoindex
{
namespace
{

/// The eight corners hold each field's minimum, and extra points that are in no cell hold its other
/// extremes. No line spans a range of values, so stock Contour finds no surface in the outline.
constexpr int cornerCount = 8;

constexpr const char* outlineMark = "IsoIndexOutline";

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

/// A real field takes precedence over a component with the same name.
void addRanges(Field field, std::span<const Channel> channels, bool replace, vtkPolyData* outline)
{
  vtkDataSetAttributes* arrays =
      outline->GetAttributes(field.atCells() ? vtkDataObject::CELL : vtkDataObject::POINT);
  if (!replace && arrays->HasArray(field.name.c_str()) != 0)
    return;
  const vtkIdType count =
      field.atCells() ? outline->GetNumberOfCells() : outline->GetNumberOfPoints();
  if (field.isText)
  {
    const vtkNew<vtkStringArray> strings;
    strings->SetName(field.name.c_str());
    strings->SetNumberOfComponents(field.components);
    strings->SetNumberOfTuples(count);
    arrays->AddArray(strings);
    return;
  }
  // Tuples of integers cannot have every magnitude.
  if (field.components > 1)
    field.type = interpolatedType(field.type);
  const vtkSmartPointer<vtkDataArray> array = newArray(field);
  array->SetNumberOfTuples(count);
  const std::vector<std::vector<double>> tuples = rangeTuples(field, channels);
  for (vtkIdType tuple = 0; tuple < count; ++tuple)
    array->SetTuple(tuple,
                    tuples[std::max<vtkIdType>(tuple - count + std::ssize(tuples), 0)].data());
  arrays->AddArray(array);
  if (field.has(FieldRole::Scalars))
    arrays->SetActiveScalars(field.name.c_str());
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
  const std::vector<Field> fields = manifest.fieldsOf(part);
  for (const Field& field : fields)
  {
    const vtkIdType tuples = field.components > 1 ? 2 * vtkIdType{field.components} + 2 : 0;
    while (!field.atCells() && points->GetNumberOfPoints() < cornerCount - 1 + tuples)
      points->InsertNextPoint(cornerOf(manifest.grids[part.grid], part.placement.bounds, 0).data());
    while (field.atCells() && lines->GetNumberOfCells() < tuples)
      lines->InsertNextCell({0, 1});
  }
  const auto outline = vtkSmartPointer<vtkPolyData>::New();
  outline->SetPoints(points);
  outline->SetLines(lines);
  const vtkNew<vtkStringArray> flags;
  flags->SetName(outlineMark);
  flags->InsertNextValue("This is the outline of an index, and not its data.");
  outline->GetFieldData()->AddArray(flags);
  for (std::size_t number = 0; number < fields.size(); ++number)
  {
    const Field& field = fields[number];
    const PartField& stored = part.fields[number];
    addRanges(field, stored.channels, true, outline);
    for (int component = 0;
         field.components > 1 && !field.isText && component < field.channelCount(); ++component)
      addRanges(componentField(field, component), std::span(stored.channels).subspan(component),
                false, outline);
  }
  return outline;
}

} // namespace

bool isOutline(vtkDataObject* data)
{
  return data->GetFieldData()->HasArray(outlineMark) != 0;
}

void makeOutline(const Store& store, std::size_t step, const std::vector<bool>& chosenParts,
                 vtkDataObject* output)
{
  std::vector<vtkSmartPointer<vtkDataSet>> outlines;
  const Manifest& manifest = store.manifest();
  const auto content = store.step(step);
  for (const Part& part : content->parts)
    outlines.push_back(
        chosenParts.empty() || chosenParts[outlines.size()] ? outlineOf(manifest, part) : nullptr);
  assemble(manifest.layouts[manifest.steps[step].layout], outlines, output);
}

} // namespace isoindex
