// Set operations on boxes of cells, and the mapping of boxes between levels.
#pragma once

#include "Kernels/Core/Box.h"

#include <vector>

namespace isoindex
{

/// Rounds towards minus infinity. `divisor` must be positive.
inline std::int64_t floorDivide(std::int64_t value, std::int64_t divisor)
{
  return value >= 0 ? value / divisor : -((divisor - 1 - value) / divisor);
}

inline Box refined(const Box& box, const Index3& ratio)
{
  Box result;
  for (int axis = 0; axis < 3; ++axis)
  {
    result.begin[axis] = box.begin[axis] * ratio[axis];
    result.end[axis] = box.end[axis] * ratio[axis];
  }
  return result;
}

/// The coarse cells that the box touches.
inline Box coarsened(const Box& box, const Index3& ratio)
{
  Box result;
  for (int axis = 0; axis < 3; ++axis)
  {
    result.begin[axis] = floorDivide(box.begin[axis], ratio[axis]);
    result.end[axis] = floorDivide(box.end[axis] - 1, ratio[axis]) + 1;
  }
  return result;
}

/// Removes `hole` from a set of boxes, and calls `removed` with each box that goes. Boxes are cut
/// across z first, so that rows along x stay long.
template <typename Removed>
void subtract(std::vector<Box>& boxes, const Box& hole, Removed&& removed)
{
  for (std::size_t number = boxes.size(); number-- > 0;)
  {
    if (!overlap(boxes[number], hole))
      continue;
    Box rest = boxes[number];
    boxes[number] = boxes.back();
    boxes.pop_back();
    for (int axis = 2; axis >= 0; --axis)
    {
      if (rest.begin[axis] < hole.begin[axis])
        rest.begin[axis] = boxes.emplace_back(rest).end[axis] = hole.begin[axis];
      if (rest.end[axis] > hole.end[axis])
        rest.end[axis] = boxes.emplace_back(rest).begin[axis] = hole.end[axis];
    }
    removed(rest);
  }
}

inline void subtract(std::vector<Box>& boxes, const Box& hole)
{
  subtract(boxes, hole, [](const Box&) {});
}

} // namespace isoindex
