// The geometry of AMR data: its levels, its boxes, and the bricks that the boxes are cut into. A
// meta-cell of AMR data is one brick.
#pragma once

#include "Kernels/Amr/BoxTree.h"
#include "Kernels/Core/Bounds.h"
#include "Kernels/Core/GridView.h"

namespace isoindex
{

/// Every level is a lattice of cells with the same origin.
struct AmrLevels
{
  static constexpr std::size_t most = 64;
  static constexpr std::int64_t largestIndex = std::int64_t{1} << 52; ///< On the finest level.

  Point origin{};
  Point spacing{1, 1, 1};     ///< Of level 0.
  std::vector<Index3> ratios; ///< How much finer than level 0 each level is. Each divides the next.
  int flatAxis = -1;          ///< The axis along which two-dimensional data has one point.
  bool isOverlapping = true;  ///< Which of VTK's two classes the data had.

  bool operator==(const AmrLevels&) const = default;

  int finest() const { return static_cast<int>(ratios.size()) - 1; }

  Index3 ratioBetween(int coarse, int fine) const
  {
    return {ratios[fine][0] / ratios[coarse][0], ratios[fine][1] / ratios[coarse][1],
            ratios[fine][2] / ratios[coarse][2]};
  }

  Point spacingOf(int level) const;

  /// The box with `before` and `after` layers added on each axis that is not flat.
  Box grown(Box box, std::int64_t before, std::int64_t after) const;

  Box nodesOf(const Box& cells) const { return grown(cells, 0, 1); }

  /// The finest level that is left if the spacing grows by at most `stride`.
  int finestAt(std::int64_t stride) const;

  /// How many cells of the finest level a cell of this one is wide, along its widest axis.
  std::int64_t strideOf(int level) const { return std::ranges::max(ratioBetween(level, finest())); }
};

/// One of the input's images, without its ghost cells.
struct AmrBox
{
  std::int32_t level = 0;
  std::int32_t givenLevel = 0; ///< The input's own number, which may skip or mix spacings.
  Box cells;

  // As the input had them. They agree with the lattice up to rounding.
  Point origin{};
  Point spacing{};
};

struct AmrBrick
{
  std::uint32_t box = 0;

  /// Not zero if its cells are stored but not contoured: an earlier box of its level has them too,
  /// or they fill only a part of a coarser cell.
  std::uint32_t isSpare = 0;

  Box cells;
};

class AmrHierarchy
{
public:
  /// Throws BadMesh unless the boxes and bricks are within the limits and fit together.
  AmrHierarchy(AmrLevels levels, std::vector<AmrBox> boxes, std::vector<AmrBrick> bricks);

  const AmrLevels& levels() const { return levels_; }
  const std::vector<AmrBox>& boxes() const { return boxes_; }
  const std::vector<AmrBrick>& bricks() const { return bricks_; }
  int levelOf(std::size_t brick) const { return boxes_[bricks_[brick].box].level; }

  /// The ascending bricks of each box.
  std::vector<std::vector<std::uint32_t>> bricksByBox() const;

  /// How many cells of the finest level a cell of this one is wide.
  const Index3& scaleOf(int level) const { return scales_[level]; }

  /// The bricks in the indices of the finest level.
  const BoxTree& tree() const { return tree_; }

  /// Along one axis. A node that several levels have gets the same bits from each.
  double coordinate(int level, int axis, double index) const
  {
    return levels_.origin[axis] +
           (axis == levels_.flatAxis
                ? 0
                : finestSpacing_[axis] * (index * static_cast<double>(scales_[level][axis])));
  }

  Bounds boundsOf(int level, const Box& cells) const;
  Bounds boundsOf(std::size_t brick) const
  {
    return boundsOf(levelOf(brick), bricks_[brick].cells);
  }
  Bounds bounds() const { return boundsOf(levels_.finest(), tree_.bounds()); }

  ImageGeometry imageOf(const AmrBox& box) const;

private:
  BoxTree checkedTree();

  AmrLevels levels_;
  std::vector<AmrBox> boxes_;
  std::vector<AmrBrick> bricks_;
  std::vector<Index3> scales_;
  Point finestSpacing_{};
  BoxTree tree_;
};

} // namespace isoindex
