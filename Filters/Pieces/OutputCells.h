// Goes through the cells of a filter's own output, without a VTK call for each.
#pragma once

#include <vtkCellArray.h>
#include <vtkPolyData.h>
#include <vtkUnstructuredGrid.h>

#include <span>
#include <vector>

namespace isoindex
{

/// A surface has vertices, lines and triangles. An unstructured grid has one list, or none.
inline std::vector<vtkCellArray*> cellListsOf(vtkDataSet* data)
{
  if (auto* surface = vtkPolyData::SafeDownCast(data))
    return {surface->GetVerts(), surface->GetLines(), surface->GetPolys()};
  vtkCellArray* cells = vtkUnstructuredGrid::SafeDownCast(data)->GetCells();
  return cells != nullptr ? std::vector{cells} : std::vector<vtkCellArray*>();
}

/// Calls `function(cell, ids)` with a span of each cell's point ids.
template <typename Function>
void forEachOutputCell(vtkDataSet* data, Function&& function)
{
  vtkIdType cell = 0;
  for (vtkCellArray* list : cellListsOf(data))
  {
    const auto visit = [&](auto* offsetArray, auto* idArray)
    {
      const auto* offsets = offsetArray->GetPointer(0);
      const auto* ids = idArray->GetPointer(0);
      for (const vtkIdType end = cell + list->GetNumberOfCells(); cell < end; ++offsets)
        function(cell++, std::span(ids + offsets[0], ids + offsets[1]));
    };
    if (list->IsStorage64Bit())
      visit(list->GetOffsetsArray64(), list->GetConnectivityArray64());
    else
      visit(list->GetOffsetsArray32(), list->GetConnectivityArray32());
  }
}

} // namespace isoindex
