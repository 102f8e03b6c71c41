#include "Filters/VtkMesh.h"

#include "Kernels/Fields/CellGradient.h"
#include "Readers/Convert/Fields.h"
#include "Readers/Convert/VtkVersions.h"

#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkDoubleArray.h>
#include <vtkIdTypeArray.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkUnsignedCharArray.h>
#include <vtkUnstructuredGrid.h>

namespace isoindex
{
namespace
{

void adoptFields(std::span<ResultArray> fields, vtkDataSetAttributes* attributes)
{
  for (ResultArray& field : fields)
  {
    const int index = attributes->AddArray(adoptArray(field));
    if (field.role)
      attributes->SetActiveAttribute(index, static_cast<int>(*field.role));
  }
}

vtkSmartPointer<vtkCellArray> adoptCells(CellList& list)
{
  auto array = vtkSmartPointer<vtkCellArray>::New();
  if (list.offsets.size() > 0)
    array->SetData(adoptArray(list.offsets), adoptArray(list.connectivity));
  return array;
}

/// The cells' extra numbers, in the arrays that VTK has for them. Each is null if no cell needs it.
struct ExtraArrays
{
  explicit ExtraArrays(const CellList& list) : cellCount(list.count)
  {
    CellExtras extras(list);
    const std::span types = list.types.as<std::uint8_t>();
    const std::span offsets = list.offsets.as<std::int64_t>();
    for (std::int64_t cell = 0; !list.extras.empty() && cell < cellCount; ++cell)
      if (const std::span extra = extras.of(cell); types[cell] == VTK_POLYHEDRON)
        addFaces(cell, &list.connectivity.as<std::int64_t>()[offsets[cell]], extra);
      else if (!extra.empty())
        addDegrees(cell, extra);
  }

  void addFaces(std::int64_t cell, const std::int64_t* ids, std::span<const std::int64_t> extra)
  {
    if (!faces.streams)
    {
      faces = {vtkSmartPointer<vtkIdTypeArray>::New(), vtkSmartPointer<vtkIdTypeArray>::New()};
      faces.starts->SetNumberOfValues(cellCount);
      faces.starts->FillValue(-1);
    }
    faces.starts->SetValue(cell, faces.streams->InsertNextValue(extra[0]));
    for (std::size_t at = 1; at < extra.size(); at += extra[at] + 1)
    {
      faces.streams->InsertNextValue(extra[at]);
      for (const std::int64_t place : extra.subspan(at + 1, extra[at]))
        faces.streams->InsertNextValue(ids[place]);
    }
  }

  void addDegrees(std::int64_t cell, std::span<const std::int64_t> extra)
  {
    if (!degrees)
    {
      degrees = vtkSmartPointer<vtkDoubleArray>::New();
      degrees->SetName("HigherOrderDegrees");
      degrees->SetNumberOfComponents(3);
      degrees->SetNumberOfTuples(cellCount);
      degrees->FillValue(0);
    }
    std::ranges::copy(extra, degrees->GetPointer(3 * cell));
  }

  std::int64_t cellCount;
  FaceStreams faces;
  vtkSmartPointer<vtkDoubleArray> degrees;
};

} // namespace

void moveToVtk(ResultMesh& mesh, vtkPointSet* output)
{
  adoptFields(mesh.pointFields, output->GetPointData());
  if (mesh.cells.empty())
    return;
  const vtkNew<vtkPoints> points;
  points->SetData(adoptArray(mesh.points));
  output->SetPoints(points);
  std::vector<ResultArray> cellFields = mesh.takeCellFields();
  adoptFields(cellFields, output->GetCellData());

  if (auto* surface = vtkPolyData::SafeDownCast(output))
  {
    surface->SetVerts(adoptCells(mesh.cells[0]));
    surface->SetLines(adoptCells(mesh.cells[1]));
    surface->SetPolys(adoptCells(mesh.cells[2]));
    return;
  }
  CellList& list = mesh.cells.front();
  const ExtraArrays extra(list);
  setCells(vtkUnstructuredGrid::SafeDownCast(output),
           vtkUnsignedCharArray::SafeDownCast(adoptArray(list.types)), adoptCells(list),
           extra.faces);
  if (extra.degrees)
    output->GetCellData()->SetHigherOrderDegrees(extra.degrees);
}

vtkSmartPointer<vtkPolyData> asPolyData(vtkUnstructuredGrid* mesh)
{
  auto result = vtkSmartPointer<vtkPolyData>::New();
  result->SetPoints(mesh->GetPoints());
  result->GetPointData()->ShallowCopy(mesh->GetPointData());
  result->GetCellData()->CopyAllOn();
  result->GetCellData()->CopyAllocate(mesh->GetCellData(), mesh->GetNumberOfCells());

  // Its cells are numbered through the vertices, the lines, the polygons and the strips.
  const std::array<vtkNew<vtkCellArray>, 4> lists;
  const vtkNew<vtkIdList> ids;
  vtkIdType next = 0;
  for (int list = 0; list < 4; ++list)
    for (vtkIdType cell = 0; cell < mesh->GetNumberOfCells(); ++cell)
      if (const int type = mesh->GetCellType(cell);
          list == (type == VTK_TRIANGLE_STRIP ? 3 : std::min(dimensionOfCell(type), 2)))
      {
        mesh->GetCellPoints(cell, ids);
        lists[list]->InsertNextCell(ids);
        result->GetCellData()->CopyData(mesh->GetCellData(), cell, next++);
      }
  result->SetVerts(lists[0]);
  result->SetLines(lists[1]);
  result->SetPolys(lists[2]);
  result->SetStrips(lists[3]);
  return result;
}

} // namespace isoindex
