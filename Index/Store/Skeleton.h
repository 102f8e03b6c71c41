// The value ranges of small boxes of cells within a meta-cell. They refine the octree skeleton of
// Wang and Chiang 2009, so that a view can cull a meta-cell without reading its values.
#pragma once

#include "Kernels/Core/Box.h"

namespace isoindex
{

/// Where the boxes of one meta-cell lie. Its block has their least values, and then their greatest.
struct SkeletonLayout
{
  static constexpr std::int64_t cellsPerSide = 8;

  explicit SkeletonLayout(const Box& metaCellCorners) : corners(metaCellCorners)
  {
    for (int axis = 0; axis < 3; ++axis)
      counts[axis] = (corners.cells().size()[axis] + cellsPerSide - 1) / cellsPerSide;
  }

  /// The indices of the block's values.
  Box block() const { return {{}, {counts[0], counts[1], 2 * counts[2]}}; }

  Index3 indexOfGreatest(const Index3& box) const { return {box[0], box[1], box[2] + counts[2]}; }

  /// The samples at the corners of the cells in a range of boxes.
  Box cornersOf(const Box& boxes) const
  {
    Box result;
    for (int axis = 0; axis < 3; ++axis)
    {
      result.begin[axis] = corners.begin[axis] + boxes.begin[axis] * cellsPerSide;
      result.end[axis] = corners.begin[axis] + boxes.end[axis] * cellsPerSide + 1;
    }
    return result.within(corners);
  }

  Box corners;
  Index3 counts{};
};

} // namespace isoindex
