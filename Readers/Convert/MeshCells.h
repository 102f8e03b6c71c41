// Presents the cells of an unstructured grid or of polygonal data in chunks, mostly without a copy.
#pragma once

#include "Kernels/Mesh/MeshSource.h"

class vtkDataSet;

namespace isoindex
{

/// The result has no coordinates yet, and keeps the data alive. Other kinds of datasets are copied
/// first.
MeshSource cellsOf(vtkDataSet* data);

} // namespace isoindex
