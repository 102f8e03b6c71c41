// VTK's marching cubes table, so that the kernels cut a cell into the triangles that VTK does.
#pragma once

#include "Kernels/Grid/CaseTable.h"

namespace isoindex
{

const CaseTable& voxelCases();

} // namespace isoindex
