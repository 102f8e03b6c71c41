#include "Kernels/Amr/Hierarchy.h"

#include "Kernels/Core/BrickGrid.h"
#include "Kernels/Core/Cells.h"

namespace isoindex
{

namespace
{

void requireOfHierarchy(bool condition)
{
  if (!condition)
    throw BadMesh("its AMR boxes and levels do not fit together");
}

void checkLevels(const AmrLevels& levels)
{
  requireOfHierarchy(!levels.ratios.empty() && levels.ratios.size() <= AmrLevels::most &&
                     levels.flatAxis >= -1 && levels.flatAxis < 3);
  for (int axis = 0; axis < 3; ++axis)
  {
    requireOfHierarchy(std::isfinite(levels.origin[axis] + levels.spacing[axis]) &&
                       levels.spacing[axis] > 0);
    const std::int64_t most = axis == levels.flatAxis ? 1 : AmrLevels::largestIndex;
    for (std::int64_t before = 1; const Index3& ratio : levels.ratios)
    {
      requireOfHierarchy(ratio[axis] >= before && ratio[axis] <= most && ratio[axis] % before == 0);
      before = ratio[axis];
    }
  }
}

} // namespace

Point AmrLevels::spacingOf(int level) const
{
  Point own = spacing;
  for (int axis = 0; axis < 3; ++axis)
    own[axis] /= static_cast<double>(ratios[level][axis]);
  return own;
}

Box AmrLevels::grown(Box box, std::int64_t before, std::int64_t after) const
{
  for (int axis = 0; axis < 3; ++axis)
  {
    box.begin[axis] -= axis == flatAxis ? 0 : before;
    box.end[axis] += axis == flatAxis ? 0 : after;
  }
  return box;
}

int AmrLevels::finestAt(std::int64_t stride) const
{
  int level = finest();
  while (level > 0 && stride > 1 && strideOf(level - 1) <= stride)
    --level;
  return level;
}

AmrHierarchy::AmrHierarchy(AmrLevels levels, std::vector<AmrBox> boxes,
                           std::vector<AmrBrick> bricks)
    : levels_(std::move(levels)), boxes_(std::move(boxes)), bricks_(std::move(bricks)),
      tree_(checkedTree())
{
}

/// It also sets the members that are declared before the tree.
BoxTree AmrHierarchy::checkedTree()
{
  checkLevels(levels_);
  for (int level = 0; level <= levels_.finest(); ++level)
    scales_.push_back(levels_.ratioBetween(level, levels_.finest()));
  finestSpacing_ = levels_.spacingOf(levels_.finest());

  std::vector<double> unfilled;
  for (const AmrBox& box : boxes_)
  {
    requireOfHierarchy(box.level >= 0 && box.level <= levels_.finest() && box.givenLevel >= 0 &&
                       box.givenLevel < static_cast<int>(AmrLevels::most));
    double cells = 1;
    for (int axis = 0; axis < 3; ++axis)
    {
      const std::int64_t most = AmrLevels::largestIndex / scales_[box.level][axis];
      const auto [begin, end] = std::pair(box.cells.begin[axis], box.cells.end[axis]);
      requireOfHierarchy(begin >= -most && begin < end && end <= most && end - begin < 1 << 30 &&
                         (axis != levels_.flatAxis || (begin == 0 && end == 1)));
      cells *= static_cast<double>(end - begin);
    }
    unfilled.push_back(cells);
  }

  std::vector<Box> finest;
  for (const AmrBrick& brick : bricks_)
  {
    requireOfHierarchy(brick.box < boxes_.size() && boxes_[brick.box].cells.contains(brick.cells));
    for (int axis = 0; axis < 3; ++axis)
      requireOfHierarchy(brick.cells.begin[axis] < brick.cells.end[axis]);
    requireOfHierarchy(std::ranges::max(brick.cells.size()) <= BrickGrid::maxCellsPerSide);
    unfilled[brick.box] -= static_cast<double>(brick.cells.count());
    finest.push_back(refined(brick.cells, scales_[boxes_[brick.box].level]));
  }
  requireOfHierarchy(!bricks_.empty() && std::ranges::count(unfilled, 0) == std::ssize(unfilled));
  return BoxTree(std::move(finest));
}

std::vector<std::vector<std::uint32_t>> AmrHierarchy::bricksByBox() const
{
  std::vector<std::vector<std::uint32_t>> byBox(boxes_.size());
  for (std::uint32_t number = 0; number < bricks_.size(); ++number)
    byBox[bricks_[number].box].push_back(number);
  return byBox;
}

Bounds AmrHierarchy::boundsOf(int level, const Box& cells) const
{
  Bounds bounds;
  for (int axis = 0; axis < 3; ++axis)
    bounds.axes[axis] = {coordinate(level, axis, static_cast<double>(cells.begin[axis])),
                         coordinate(level, axis, static_cast<double>(cells.end[axis]))};
  return bounds;
}

ImageGeometry AmrHierarchy::imageOf(const AmrBox& box) const
{
  return {levels_.nodesOf(box.cells).size(), {}, box.origin, box.spacing};
}

} // namespace isoindex
