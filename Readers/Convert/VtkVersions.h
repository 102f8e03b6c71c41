// Calls that differ between versions of VTK. Each function tests for the method that it needs,
// because ParaView's bundled VTK does not match VTK's release numbers.
#pragma once

#include "Kernels/Core/Cells.h"

#include <vtkCellArray.h>
#include <vtkIdList.h>
#include <vtkIdTypeArray.h>
#include <vtkSmartPointer.h>
#include <vtkUniformGrid.h>
#include <vtkUnsignedCharArray.h>

#if __has_include(<vtkCellTypeUtilities.h>)
#include <vtkCellTypeUtilities.h>
using CellTypeNames = vtkCellTypeUtilities;
#else
#include <vtkCellTypes.h>
using CellTypeNames = vtkCellTypes;
#endif

#include <numeric>
#include <span>
#include <vector>

namespace isoindex
{

/// The faces of a grid's polyhedra, as VTK had them until 9.3. Both are null without polyhedra.
struct FaceStreams
{
  /// For each polyhedron the number of faces, then each face's size and point ids.
  vtkSmartPointer<vtkIdTypeArray> streams;
  vtkSmartPointer<vtkIdTypeArray> starts; ///< For each cell, or -1.
};

/// Returns the number of faces.
inline vtkIdType appendFaceStream(const vtkIdType* stream, vtkCellArray* faces)
{
  const vtkIdType* face = stream + 1;
  for (vtkIdType left = *stream; left > 0; --left, face += *face + 1)
    faces->InsertNextCell(*face, face + 1);
  return *stream;
}

inline FaceStreams faceStreamsOf(vtkCellArray* facesOfCells, vtkCellArray* faces)
{
  if (facesOfCells == nullptr || faces == nullptr)
    return {};
  FaceStreams made{vtkSmartPointer<vtkIdTypeArray>::New(), vtkSmartPointer<vtkIdTypeArray>::New()};
  const vtkNew<vtkIdList> own;
  const vtkNew<vtkIdList> corners;
  for (vtkIdType cell = 0; cell < facesOfCells->GetNumberOfCells(); ++cell)
  {
    facesOfCells->GetCellAtId(cell, own);
    const vtkIdType count = own->GetNumberOfIds();
    made.starts->InsertNextValue(count > 0 ? made.streams->InsertNextValue(count) : -1);
    for (const vtkIdType face : *own)
    {
      if (face < 0 || face >= faces->GetNumberOfCells())
        throw BadMesh("a polyhedron lacks its faces");
      faces->GetCellAtId(face, corners);
      made.streams->InsertNextValue(corners->GetNumberOfIds());
      for (const vtkIdType corner : *corners)
        made.streams->InsertNextValue(corner);
    }
  }
  return made;
}

/// `Grid` is vtkUnstructuredGrid. Throws BadMesh.
template <typename Grid>
FaceStreams faceStreamsOf(Grid* grid)
{
  if constexpr (requires { grid->GetPolyhedronFaces(); })
    return faceStreamsOf(grid->GetPolyhedronFaceLocations(), grid->GetPolyhedronFaces());
  else if (grid->GetFaces() != nullptr && grid->GetFaceLocations() != nullptr)
    return {grid->GetFaces(), grid->GetFaceLocations()};
  return {};
}

template <typename Grid>
void setCells(Grid* grid, vtkUnsignedCharArray* types, vtkCellArray* cells,
              const FaceStreams& given)
{
  if constexpr (requires { grid->GetPolyhedronFaces(); })
  {
    if (!given.streams)
      return grid->SetPolyhedralCells(types, cells, nullptr, nullptr);
    const vtkNew<vtkCellArray> facesOfCells;
    const vtkNew<vtkCellArray> faces;
    std::vector<vtkIdType> own;
    for (const vtkIdType start : std::span(given.starts->GetPointer(0), cells->GetNumberOfCells()))
    {
      const vtkIdType first = faces->GetNumberOfCells();
      own.resize(start < 0 ? 0 : appendFaceStream(given.streams->GetPointer(start), faces));
      std::iota(own.begin(), own.end(), first);
      facesOfCells->InsertNextCell(std::ssize(own), own.data());
    }
    grid->SetPolyhedralCells(types, cells, facesOfCells, faces);
  }
  else
    grid->SetCells(types, cells, given.starts, given.streams);
}

template <typename Grid>
vtkDataArray* cellTypesOf(Grid* grid)
{
  if constexpr (requires { grid->GetCellTypes(); })
    return grid->GetCellTypes();
  else
    return grid->GetCellTypesArray();
}

/// `Cell` is vtkGenericCell.
template <typename Cell>
void setFaces(Cell* cell, vtkIdType* stream)
{
  if constexpr (requires { cell->SetCellFaces(nullptr); })
  {
    const vtkNew<vtkCellArray> faces;
    appendFaceStream(stream, faces);
    cell->SetCellFaces(faces);
  }
  else
    cell->SetFaces(stream);
}

/// `Amr` is vtkUniformGridAMR, or derived from it.
template <typename Amr>
unsigned boxCountOf(Amr* amr, unsigned level)
{
  if constexpr (requires { amr->GetNumberOfBlocks(level); })
    return amr->GetNumberOfBlocks(level);
  else
    return amr->GetNumberOfDataSets(level);
}

template <typename Amr>
vtkDataSet* gridOfBox(Amr* amr, unsigned level, unsigned number)
{
  if constexpr (requires { amr->GetDataSetAsImageData(level, number); })
    return amr->GetDataSetAsCartesianGrid(level, number);
  else
    return amr->GetDataSet(level, number);
}

template <typename Amr>
void setBoxCounts(Amr* amr, const std::vector<unsigned>& counts)
{
  if constexpr (requires { amr->Initialize(counts); })
    amr->Initialize(counts);
  else
    amr->Initialize(std::ssize(counts), std::vector<int>(counts.begin(), counts.end()).data());
}

} // namespace isoindex
