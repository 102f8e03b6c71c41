// Shows the cells of an unstructured grid or of polygonal data in chunks, mostly without a copy.
#pragma once

#include "Kernels/Mesh/MeshSource.h"

class vtkDataSet;

namespace isoindex
{

/// It has no coordinates yet, and keeps the data alive. Any other kind of data is copied first.
MeshSource cellsOf(vtkDataSet* data);

} // namespace isoindex
