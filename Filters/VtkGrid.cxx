#include "Filters/VtkGrid.h"

#include "Filters/VtkAmr.h"
#include "Index/Query/Fetch/GridData.h"
#include "Index/Store/GridBounds.h"
#include "Readers/Convert/Blocks.h"
#include "Readers/Convert/Extents.h"
#include "Readers/Convert/Fields.h"

#include <vtkCellData.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkMultiBlockDataSet.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkRectilinearGrid.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtkStructuredGrid.h>
#include <vtkUnstructuredGrid.h>

#include <set>

namespace isoindex
{
namespace
{

vtkSmartPointer<vtkDataSet> newGridOfKind(GridKind kind)
{
  if (kind == GridKind::Image)
    return vtkSmartPointer<vtkImageData>::New();
  if (kind == GridKind::Rectilinear)
    return vtkSmartPointer<vtkRectilinearGrid>::New();
  if (kind == GridKind::Curvilinear)
    return vtkSmartPointer<vtkStructuredGrid>::New();
  return vtkSmartPointer<vtkUnstructuredGrid>::New();
}

/// The index keeps an axis as doubles. It gets the source's type again if that holds all its
/// values.
vtkSmartPointer<vtkDataArray> axisOf(const std::vector<double>& values, ScalarType type)
{
  const auto isFloat = [](double value) { return static_cast<float>(value) == value; };
  ResultArray axis(Field{"", std::ranges::all_of(values, isFloat) ? type : ScalarType::Float64});
  axis.appendValues(values);
  return adoptArray(axis);
}

void setGeometry(const GridShape& shape, ResultArray& points, vtkDataSet* data)
{
  Extent extent = extentOf({{}, shape.image.dimensions}, shape.image.first);
  if (auto* image = vtkImageData::SafeDownCast(data))
  {
    image->SetExtent(extent.data());
    image->SetOrigin(shape.image.origin.data());
    image->SetSpacing(shape.image.spacing.data());
    image->SetDirectionMatrix(shape.image.direction.data());
  }
  else if (auto* grid = vtkRectilinearGrid::SafeDownCast(data))
  {
    grid->SetExtent(extent.data());
    grid->SetXCoordinates(axisOf(shape.axes[0], points.field.type));
    grid->SetYCoordinates(axisOf(shape.axes[1], points.field.type));
    grid->SetZCoordinates(axisOf(shape.axes[2], points.field.type));
  }
  else if (auto* curved = vtkStructuredGrid::SafeDownCast(data))
  {
    const vtkNew<vtkPoints> list;
    list->SetData(adoptArray(points));
    curved->SetExtent(extent.data());
    curved->SetPoints(list);
  }
}

/// Imaging filters and writers learn the scalars' type before they ask for data.
void announceScalars(const Store& store, const Part& part, const Query& query, vtkInformation* port)
{
  for (const Field& field : store.manifest().fieldsOf(part))
    if (field.has(FieldRole::Scalars) && !field.atCells() && !field.isText &&
        query.carries(field, {}))
      vtkDataObject::SetPointDataActiveScalarInfo(port, vtkTypeOf(field.type), field.components);
}

} // namespace

vtkSmartPointer<vtkDataObject> newDataLike(const Store& store)
{
  const Manifest& manifest = store.manifest();
  if (vtkSmartPointer<vtkDataObject> composite = newCompositeLike(manifest.layouts.front()))
    return composite;
  const GridKind kind = manifest.grids.empty() ? GridKind::Mesh : manifest.grids.front().kind;
  if (kind == GridKind::Amr)
    return newAmrLike(manifest.grids.front().amr.levels);
  if (std::ranges::count(manifest.grids, kind, &Grid::kind) < std::ssize(manifest.grids))
    return vtkSmartPointer<vtkMultiBlockDataSet>::New();
  for (std::size_t step = 0; kind == GridKind::Mesh && step < manifest.steps.size(); ++step)
    if (const auto content = store.step(step);
        !content->parts.empty() && !content->parts[0].isPolyData)
      return newGridOfKind(kind);
  if (kind == GridKind::Mesh)
    return vtkSmartPointer<vtkPolyData>::New();
  return newGridOfKind(kind);
}

void announceGrid(Store& store, const Query& query, vtkInformation* port)
{
  const Manifest& manifest = store.manifest();
  const bool mayMove = query.filter.region && manifest.grids.front().kind == GridKind::Curvilinear;
  std::optional<Box> whole;
  std::set<std::pair<std::size_t, Fingerprint>> seen;
  for (std::size_t step = 0;
       step < manifest.steps.size() && (mayMove || seen.size() < manifest.grids.size()); ++step)
    for (const auto content = store.step(step); const Part& part : content->parts)
    {
      if (!seen.emplace(part.grid, mayMove ? part.placement.points : Fingerprint()).second)
        continue;
      const ImageGeometry image = stridedShape(manifest.grids[part.grid], query.stride).image;
      if (seen.size() == 1 && manifest.grids[part.grid].kind == GridKind::Image)
      {
        port->Set(vtkDataObject::ORIGIN(), image.origin.data(), 3);
        port->Set(vtkDataObject::SPACING(), image.spacing.data(), 3);
        port->Set(vtkDataObject::DIRECTION(), image.direction.data(), 9);
        announceScalars(store, part, query, port);
      }
      if (const Box samples = samplesInRegion(store, step, part, query); !samples.isEmpty())
      {
        const Box own = boxOf(extentOf(samples, image.first), {});
        whole = whole.value_or(own).joined(own);
      }
    }
  port->Set(vtkStreamingDemandDrivenPipeline::WHOLE_EXTENT(),
            extentOf(whole.value_or(Box()), {}).data(), 6);
}

vtkSmartPointer<vtkDataSet> moveToVtkGrid(const GridShape& shape, PartResult& part)
{
  vtkSmartPointer<vtkDataSet> data = newGridOfKind(shape.kind);
  setGeometry(shape, part.mesh.points, data);
  for (ResultArray& field : part.mesh.pointFields)
    data->GetPointData()->AddArray(adoptArray(field));
  for (ResultArray& field : part.mesh.cells.front().fields)
    data->GetCellData()->AddArray(adoptArray(field));
  if (!part.ghostFlags)
    return data;
  for (std::uint8_t& flags : part.ghostFlags->as<std::uint8_t>())
    flags = ((flags & ghostFlag::duplicate) != 0 ? vtkDataSetAttributes::DUPLICATECELL : 0) |
            ((flags & ghostFlag::hidden) != 0 ? vtkDataSetAttributes::HIDDENCELL : 0) |
            ((flags & ghostFlag::refined) != 0 ? vtkDataSetAttributes::REFINEDCELL : 0);
  part.ghostFlags->field.name = vtkDataSetAttributes::GhostArrayName();
  data->GetCellData()->AddArray(adoptArray(*part.ghostFlags));
  return data;
}

} // namespace isoindex
