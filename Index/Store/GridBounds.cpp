#include "Index/Store/GridBounds.h"

namespace isoindex
{

Bounds boundsOf(const GridShape& grid, const Box& samples)
{
  Bounds bounds;
  for (int corner = 0; grid.kind == GridKind::Image && corner < 8; ++corner)
  {
    Index3 index{};
    for (int axis = 0; axis < 3; ++axis)
      index[axis] = (corner >> axis & 1) != 0 ? samples.end[axis] - 1 : samples.begin[axis];
    bounds.include(grid.image.positionOf(index));
  }
  for (int axis = 0; grid.kind == GridKind::Rectilinear && axis < 3; ++axis)
    for (const double at :
         std::span(grid.axes[axis]).subspan(samples.begin[axis], samples.size()[axis]))
      bounds.axes[axis].include({at, at});
  return bounds;
}

} // namespace isoindex
