#include "Index/Query/Kernel/ExtractPart.h"

#include "Filters/VtkCellCode.h"
#include "Index/Query/Kernel/MemoryRefusal.h"
#include "Kernels/Mesh/ExtractCells.h"
#include "Readers/Convert/Fields.h"
#include "Readers/Convert/VtkVersions.h"

#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkDoubleArray.h>
#include <vtkIdTypeArray.h>
#include <vtkPointData.h>
#include <vtkUnsignedCharArray.h>
#include <vtkUnstructuredGrid.h>

namespace isoindex
{
namespace
{

/// The cells' extra numbers, in the arrays that VTK has for them. Each is null if no cell needs it.
struct ExtraArrays
{
  /// Throws BadMesh for any cell that VTK could not work with.
  explicit ExtraArrays(const ExtractedMesh& mesh) : cellCount(mesh.cellCount)
  {
    const auto* types = mesh.types.buffer.as<std::uint8_t>();
    const auto* offsets = mesh.offsets.buffer.as<std::int64_t>();
    std::span<const std::int64_t> rest = mesh.extras;
    for (std::int64_t cell = 0; cell < cellCount; ++cell)
    {
      std::span<const std::int64_t> extra;
      if (!rest.empty() && rest[0] == cell)
      {
        extra = rest.subspan(2, rest[1]);
        rest = rest.subspan(2 + extra.size());
      }
      requireValidCell(types[cell], offsets[cell + 1] - offsets[cell], extra);
      if (types[cell] == VTK_POLYHEDRON)
        addFaces(cell, mesh.connectivity.buffer.as<std::int64_t>() + offsets[cell], extra);
      else if (!extra.empty())
        addDegrees(cell, extra);
    }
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

vtkSmartPointer<vtkUnstructuredGrid> adoptMesh(ExtractedMesh& mesh, const KernelInput& part)
{
  const ExtraArrays extra(mesh);
  auto output = vtkSmartPointer<vtkUnstructuredGrid>::New();
  const vtkNew<vtkPoints> points;
  points->SetData(adoptArray(mesh.points, mesh.pointCount, {"Points"}));
  output->SetPoints(points);

  const std::int64_t idCount = mesh.offsets.buffer.as<std::int64_t>()[mesh.cellCount];
  const vtkNew<vtkCellArray> cells;
  cells->SetData(adoptArray(mesh.offsets, mesh.cellCount + 1, {"offsets"}),
                 adoptArray(mesh.connectivity, idCount, {"connectivity"}));
  const vtkSmartPointer<vtkDataArray> types = adoptArray(mesh.types, mesh.cellCount, {"types"});
  setCells(output.Get(), vtkUnsignedCharArray::SafeDownCast(types), cells, extra.faces);

  for (std::size_t i = 0; i < part.pointFields.size(); ++i)
    output->GetPointData()->AddArray(
        adoptArray(mesh.pointFields[i], mesh.pointCount, part.pointFields[i]));
  for (std::size_t i = 0; i < part.cellFields.size(); ++i)
    output->GetCellData()->AddArray(
        adoptArray(mesh.cellFields[i], mesh.cellCount, part.cellFields[i]));
  if (extra.degrees)
    output->GetCellData()->SetHigherOrderDegrees(extra.degrees);
  output->GetAttributes(part.scalar.atCells() ? vtkDataObject::CELL : vtkDataObject::POINT)
      ->SetActiveScalars(part.scalar.name.c_str());
  return output;
}

} // namespace

PartResult extractPart(KernelInput& part, const CellFilter& filter, const MemoryGuard& memory,
                       const Progress& progress)
{
  const bool computedPoints =
      part.shape->kind == GridKind::Image || part.shape->kind == GridKind::Rectilinear;
  ExtractOptions options{filter, computedPoints ? ScalarType::Float64 : part.coordinateType,
                         tupleTypesOf(part.pointFields), tupleTypesOf(part.cellFields), memory};
  options.filter.valuesAtCells = part.scalar.atCells();
  try
  {
    ExtractedMesh mesh = extractCells(part.asPatches(filter), options, progress);
    return {adoptMesh(mesh, part), {"FullScan"}, part.group};
  }
  catch (const TooLarge& size)
  {
    throw tooLargeError(size, "cells", "Narrow ValueRange, turn on UseRegion, or use more nodes.");
  }
}

} // namespace isoindex
