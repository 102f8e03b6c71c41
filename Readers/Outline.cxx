#include "Readers/Outline.h"

#include "Readers/ImageArrays.h"

#include <vtkCellArray.h>
#include <vtkImageData.h>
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
constexpr int pointCount = cornerCount + 1;

vtkSmartPointer<vtkDataArray> rangeArray(const Field& field, const StepField& stored)
{
  auto array = vtk::TakeSmartPointer(vtkDataArray::CreateDataArray(vtkTypeOf(field.type)));
  array->SetName(field.name.c_str());
  array->SetNumberOfComponents(field.components);
  array->SetNumberOfTuples(pointCount);
  constexpr double nan = std::numeric_limits<double>::quiet_NaN();
  for (int component = 0; component < field.components; ++component)
  {
    const auto range = stored.channels[component].range.value_or(std::array{nan, nan});
    array->FillComponent(component, range[0]);
    array->SetComponent(cornerCount, component, range[1]);
  }
  return array;
}

} // namespace

void shapeImage(const ImageGeometry& geometry, vtkImageData* image)
{
  image->SetExtent(extentOf({{}, geometry.dimensions}, geometry.first).data());
  image->SetOrigin(geometry.origin.data());
  image->SetSpacing(geometry.spacing.data());
  image->SetDirectionMatrix(geometry.direction.data());
}

void makeOutline(const Manifest& manifest, std::size_t step, vtkPolyData* outline)
{
  const vtkNew<vtkImageData> image;
  shapeImage(manifest.grids[manifest.steps[step].grid].image, image);
  const Extent extent = extentOf(image);

  const vtkNew<vtkPoints> points;
  points->SetDataTypeToDouble();
  const vtkNew<vtkCellArray> lines;
  for (int point = 0; point < pointCount; ++point)
  {
    std::array<double, 3> position{};
    image->TransformIndexToPhysicalPoint(extent[point & 1], extent[2 + (point >> 1 & 1)],
                                         extent[4 + (point >> 2 & 1)], position.data());
    points->InsertNextPoint(position.data());
    for (const int axis : {1, 2, 4})
      if ((point & axis) != 0)
        lines->InsertNextCell({point - axis, point});
  }
  outline->SetPoints(points);
  outline->SetLines(lines);
  for (const StepField& stored : manifest.steps[step].fields)
    outline->GetPointData()->AddArray(rangeArray(manifest.fields[stored.field], stored));
}

} // namespace isoindex
