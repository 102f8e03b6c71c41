// Whether a cell's corners are listed in right-handed or left-handed order. The case tables are
// wound for right-handed cells, so the triangles of the others are reversed.
#pragma once

#include "Kernels/Core/Cells.h"
#include "Kernels/Core/Vectors.h"

namespace isoindex
{

/// 1 for right-handed axes and -1 for left-handed ones. It is 0 if they are so nearly in one plane
/// that the rounding of coordinates could decide the sign.
ISOINDEX_HOST_DEVICE inline int handednessOf(const Point& a, const Point& b, const Point& c)
{
  const double volume = dot(a, cross(b, c));
  if (!(volume * volume > 1e-12 * dot(a, a) * dot(b, b) * dot(c, c)))
    return 0;
  return volume > 0 ? 1 : -1;
}

/// The handedness of a hexahedral cell. `cornerAt(x + 2y + 4z)` returns the corner at (x, y, z).
template <typename CornerAt>
ISOINDEX_HOST_DEVICE int handednessOfBox(CornerAt cornerAt)
{
  // Along each axis, the sum of the cell's four edges.
  const Point first = cornerAt(0);
  Point x{};
  Point y{};
  Point z{};
  for (int corner = 1; corner < 8; ++corner)
  {
    const Point offset = minus(cornerAt(corner), first);
    x = (corner & 1) != 0 ? plus(x, offset) : minus(x, offset);
    y = (corner & 2) != 0 ? plus(y, offset) : minus(y, offset);
    z = (corner & 4) != 0 ? plus(z, offset) : minus(z, offset);
  }
  return handednessOf(x, y, z);
}

/// The handedness at the centre of a linear cell with VTK's node order. Zero if it is not a volume
/// cell.
template <typename NodeAt>
ISOINDEX_HOST_DEVICE int handednessOfCell(std::uint8_t type, NodeAt nodeAt)
{
  const auto edge = [&](int from, int to) { return minus(nodeAt(to), nodeAt(from)); };
  switch (type)
  {
  case cellType::tetrahedron:
    return handednessOf(edge(0, 1), edge(0, 2), edge(0, 3));
  case cellType::voxel:
    return handednessOfBox(nodeAt);
  case cellType::hexahedron:
    return handednessOfBox([&](int corner) { return nodeAt(corner ^ (corner >> 1 & 1)); });
  case cellType::wedge:
    return handednessOf(plus(edge(0, 1), edge(3, 4)), plus(edge(0, 2), edge(3, 5)),
                        plus(plus(edge(0, 3), edge(1, 4)), edge(2, 5)));
  case cellType::pyramid:
    return handednessOf(edge(0, 2), edge(1, 3),
                        plus(plus(edge(0, 4), edge(1, 4)), plus(edge(2, 4), edge(3, 4))));
  default:
    return 0;
  }
}

} // namespace isoindex
