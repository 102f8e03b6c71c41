// VTK's own code for contouring one cell.
#pragma once

#include "Kernels/Mesh/CellCode.h"

namespace isoindex
{

/// The `CellCodeFactory` that gives the triangles of VTK's contour filters.
std::unique_ptr<CellCode> makeVtkCellCode();

/// VTK's cell code trusts its input, so this throws BadMesh unless the sizes suit the type.
void requireValidCell(std::uint8_t type, std::int64_t points, std::span<const std::int64_t> extra);

} // namespace isoindex
