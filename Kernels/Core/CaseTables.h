// VTK's contour case tables for the linear cells, which a script generates during the build.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace isoindex
{

struct LinearCellCases
{
  using Edge = std::array<std::uint8_t, 2>; ///< The inside node, then the outside one.

  int nodeCount = 0;
  int cornersPerPrimitive = 0; ///< 1 for vertices, 2 for lines and 3 for triangles.

  /// For each case, the edge at each corner of each primitive. Bit n of a case's number is set if
  /// node n is inside.
  std::vector<std::vector<Edge>> corners;
};

/// The table for a VTK cell type. Null if the type is not a linear cell.
const LinearCellCases* linearCellCases(std::uint8_t type);

} // namespace isoindex
