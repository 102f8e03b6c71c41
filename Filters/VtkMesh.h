// Converts a query's mesh to a VTK dataset, without copying the large arrays.
#pragma once

#include "Index/Query/Common/ResultMesh.h"

class vtkPointSet;

namespace isoindex
{

/// `output` is an empty vtkPolyData for a surface, and else an empty vtkUnstructuredGrid.
void moveToVtk(ResultMesh& mesh, vtkPointSet* output);

} // namespace isoindex
