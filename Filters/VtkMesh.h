// Converts a query's mesh to a VTK dataset, without copying the large arrays.
#pragma once

#include "Index/Query/Common/ResultMesh.h"

#include <vtkSmartPointer.h>

class vtkPointSet;
class vtkPolyData;
class vtkUnstructuredGrid;

namespace isoindex
{

/// `output` is an empty vtkPolyData for a surface, and else an empty vtkUnstructuredGrid.
void moveToVtk(ResultMesh& mesh, vtkPointSet* output);

/// For a mesh that has only the types of cells that a vtkPolyData can hold.
vtkSmartPointer<vtkPolyData> asPolyData(vtkUnstructuredGrid* mesh);

} // namespace isoindex
