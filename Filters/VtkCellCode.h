// VTK's own code for contouring one cell.
#pragma once

#include "Kernels/Mesh/CellCases.h"

namespace isoindex
{

/// The tables and the cell code that give the triangles and the winding of VTK's contour filters.
const CellCases& vtkCellCases();

/// VTK's cell code trusts its input, so this throws BadMesh unless the sizes suit the type.
void requireValidCell(std::uint8_t type, std::int64_t points, std::span<const std::int64_t> extra);

} // namespace isoindex
