#include "Readers/Convert/DataSetInput.h"

#include "Readers/Convert/Extents.h"
#include "Readers/Convert/Fields.h"
#include "Readers/Convert/GhostArrays.h"
#include "Readers/Convert/MeshCells.h"

#include <vtkCellData.h>
#include <vtkImageData.h>
#include <vtkPointData.h>
#include <vtkPointSet.h>
#include <vtkRectilinearGrid.h>

namespace isoindex
{
namespace
{

using Storage = std::vector<std::shared_ptr<const void>>;

std::vector<ArrayView> componentsOf(vtkDataSet* data, const FieldInput& input, Storage& storage)
{
  const Field& field = input.source;
  vtkFieldData* arrays =
      data->GetAttributesAsFieldData(field.atCells() ? vtkDataObject::CELL : vtkDataObject::POINT);
  vtkAbstractArray* array = arrays->GetAbstractArray(field.name.c_str());
  if (const std::optional<Field> found = fieldOf(array);
      !found || found->type != field.type || found->components != field.components)
    throw BadMesh("the field \"" + field.name + "\" changes within a step");
  const vtkIdType count = field.atCells() ? data->GetNumberOfCells() : data->GetNumberOfPoints();
  if (array->GetNumberOfTuples() != count)
    throw BadMesh("the field \"" + field.name + "\" has " +
                  std::to_string(array->GetNumberOfTuples()) + " values for " +
                  std::to_string(count) + (field.atCells() ? " cells" : " points"));
  return viewsOf(array, field.type, storage);
}

ScalarType coordinateTypeOf(vtkDataArray* array)
{
  return interpolatedType(scalarTypeOf(array));
}

void takeAxes(vtkRectilinearGrid* grid, PartInput& part)
{
  part.shape.kind = GridKind::Rectilinear;
  const std::array arrays{grid->GetXCoordinates(), grid->GetYCoordinates(),
                          grid->GetZCoordinates()};
  for (int axis = 0; axis < 3; ++axis)
  {
    const std::int64_t count = part.shape.image.dimensions[axis];
    if (arrays[axis] == nullptr || arrays[axis]->GetNumberOfTuples() < count)
      throw BadMesh("an axis has fewer coordinates than samples");
    for (std::int64_t i = 0; i < count; ++i)
      part.shape.axes[axis].push_back(arrays[axis]->GetComponent(i, 0));
    if (count > 1)
      part.coordinateType = std::max(part.coordinateType, coordinateTypeOf(arrays[axis]));
  }
}

std::vector<ArrayView> takePoints(vtkDataSet* data, std::int64_t count, PartInput& part)
{
  auto* set = vtkPointSet::SafeDownCast(data);
  if (set == nullptr || set->GetPoints() == nullptr ||
      set->GetPoints()->GetNumberOfPoints() != count)
    throw BadMesh("its list of points is missing or does not fit its size");
  part.coordinateType = coordinateTypeOf(set->GetPoints()->GetData());
  return viewsOf(set->GetPoints()->GetData(), part.coordinateType, part.storage);
}

void takeColumns(std::span<const ArrayView> coordinates, MeshSource& mesh)
{
  for (std::size_t axis = 0; axis < coordinates.size(); ++axis)
    mesh.coordinates[axis] = Column::of(coordinates[axis], mesh.pointCount);
}

void takeGrid(vtkDataSet* data, const Extent& extent, PartInput& part)
{
  const ImageGeometry& image = part.shape.image = geometryOf(data, extent);
  const Box samples{{}, image.dimensions};
  Slab whole = slabOf(data, image.first, part.fields, GhostArrays(data).hasAnyFlag());
  if (auto* grid = vtkRectilinearGrid::SafeDownCast(data))
  {
    takeAxes(grid, part);
  }
  else if (vtkImageData::SafeDownCast(data) == nullptr)
  {
    part.shape.kind = GridKind::Curvilinear;
    const std::vector<ArrayView> points = takePoints(data, samples.count(), part);
    whole.coordinates = {GridView::over(points[0], samples), GridView::over(points[1], samples),
                         GridView::over(points[2], samples)};
  }
  part.hold(std::move(whole));
}

void takeMesh(vtkDataSet* data, PartInput& part)
{
  part.shape.kind = GridKind::Mesh;
  part.isPolyData = data->IsA("vtkPolyData") != 0;
  part.mesh = cellsOf(data);
  takeColumns(takePoints(data, part.mesh.pointCount, part), part.mesh);
  for (const FieldInput& input : part.fields)
  {
    const std::int64_t count = input.source.atCells() ? part.mesh.cellCount : part.mesh.pointCount;
    std::ranges::transform(componentsOf(data, input, part.storage),
                           std::back_inserter(part.columns.emplace_back()),
                           [&](const ArrayView& view) { return Column::of(view, count); });
  }
}

} // namespace

Slab slabOf(vtkDataSet* data, const Index3& first, std::span<const FieldInput> fields,
            bool withGhostFlags)
{
  const Box samples = boxOf(extentOf(data).value_or(Extent{}), first);
  Slab slab;
  for (const FieldInput& input : fields)
  {
    const Box box = input.source.atCells() ? samples.cells() : samples;
    std::ranges::transform(componentsOf(data, input, slab.storage),
                           std::back_inserter(slab.fields.emplace_back()),
                           [&](const ArrayView& view) { return GridView::over(view, box); });
  }
  if (withGhostFlags)
  {
    const auto ghostFlags =
        std::make_shared<std::vector<std::uint8_t>>(GhostArrays(data).flagsOfGrid(samples.size()));
    slab.ghostFlags = GridView::packed(ScalarType::UInt8, ghostFlags->data(), samples);
    slab.storage.push_back(ghostFlags);
  }
  return slab;
}

PartInput partInputOf(vtkDataSet* data, std::vector<FieldInput> fields)
{
  PartInput part;
  part.fields = std::move(fields);
  if (const std::optional<Extent> extent = extentOf(data))
    takeGrid(data, *extent, part);
  else
    takeMesh(data, part);
  return part;
}

} // namespace isoindex
