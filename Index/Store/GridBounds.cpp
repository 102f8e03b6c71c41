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

GridShape stridedShape(const GridShape& grid, std::int64_t stride)
{
  if (stride == 1)
    return grid;
  GridShape result{grid.kind, grid.image, {}};
  result.image.origin = grid.image.positionOf({});
  result.image.first = {};
  for (int axis = 0; axis < 3; ++axis)
  {
    result.image.dimensions[axis] = (grid.image.dimensions[axis] - 1) / stride + 1;
    result.image.spacing[axis] *= static_cast<double>(stride);
    for (std::size_t i = 0; i < grid.axes[axis].size(); i += stride)
      result.axes[axis].push_back(grid.axes[axis][i]);
  }
  return result;
}

GridShape croppedShape(const GridShape& grid, const Box& samples)
{
  GridShape result{grid.kind, grid.image, {}};
  result.image.dimensions = samples.size();
  for (int axis = 0; axis < 3; ++axis)
  {
    result.image.first[axis] += samples.begin[axis];
    if (const std::vector<double>& all = grid.axes[axis]; !all.empty())
      result.axes[axis].assign(all.begin() + samples.begin[axis], all.begin() + samples.end[axis]);
  }
  return result;
}

} // namespace isoindex
