#include "Kernels/Amr/PlanHierarchy.h"

#include "Kernels/Core/Cells.h"

#include <numeric>

namespace isoindex
{

namespace
{

/// Files give positions and spacings as text with few digits, or as floats.
constexpr double ratioTolerance = 2e-3;
constexpr double cellTolerance = 0.1;

int flatAxisOf(std::span<const GivenBox> given)
{
  const auto axisOf = [](const ImageGeometry& image)
  {
    if (std::ranges::count(image.dimensions, 1) > 1)
      throw BadMesh("an AMR box is one-dimensional");
    const auto axis = std::ranges::find(image.dimensions, 1) - image.dimensions.begin();
    return axis < 3 ? static_cast<int>(axis) : -1;
  };
  const int flat = axisOf(given.front().image);
  for (const auto& [level, image] : given)
  {
    if (axisOf(image) != flat ||
        (flat >= 0 && image.positionOf({})[flat] != given.front().image.positionOf({})[flat]))
      throw BadMesh("its AMR boxes are neither all volumes nor all in one plane");
    for (int axis = 0; axis < 3; ++axis)
      if (image.direction != ImageGeometry().direction ||
          !std::isfinite(image.positionOf({})[axis]) ||
          (axis != flat && !(image.spacing[axis] > 0)))
        throw BadMesh("an AMR box is rotated, mirrored or at no finite place");
  }
  return flat;
}

std::int64_t nearestWhole(double value, double tolerance, const char* cause)
{
  if (!(std::abs(value) <= static_cast<double>(AmrLevels::largestIndex)) ||
      std::abs(value - std::round(value)) > tolerance)
    throw BadMesh(cause);
  return std::llround(value);
}

/// Sets the levels' spacing and ratios, and each box's level.
void findLevels(AmrLevels& levels, std::vector<AmrBox>& boxes)
{
  const auto spacingOf = [&](const AmrBox& box)
  {
    Point spacing = box.spacing;
    if (levels.flatAxis >= 0)
      spacing[levels.flatAxis] = 1;
    return spacing;
  };
  std::vector<AmrBox*> coarseFirst;
  coarseFirst.reserve(boxes.size());
  for (AmrBox& box : boxes)
    coarseFirst.push_back(&box);
  std::ranges::stable_sort(coarseFirst, std::greater(),
                           [&](const AmrBox* box)
                           {
                             const auto [x, y, z] = spacingOf(*box);
                             return std::log(x) + std::log(y) + std::log(z);
                           });

  levels.spacing = spacingOf(*coarseFirst.front());
  levels.ratios = {{1, 1, 1}};
  for (AmrBox* box : coarseFirst)
  {
    constexpr const char* cause = "the spacings of its AMR levels are not in whole ratios";
    Index3 ratio = levels.ratios.back();
    for (int axis = 0; axis < 3; ++axis)
    {
      const double step = levels.spacingOf(levels.finest())[axis] / spacingOf(*box)[axis];
      ratio[axis] =
          nearestWhole(static_cast<double>(ratio[axis]) *
                           static_cast<double>(nearestWhole(step, ratioTolerance * step, cause)),
                       0, cause);
    }
    if (ratio != levels.ratios.back())
      levels.ratios.push_back(ratio);
    box->level = levels.finest();
  }
}

/// The boxes in the indices of the finest level, with a search by position.
class BoxesByPlace
{
public:
  BoxesByPlace(const AmrLevels& levels, std::span<const AmrBox> boxes) : tree_({})
  {
    for (const AmrBox& box : boxes)
      finest.push_back(refined(box.cells, levels.ratioBetween(box.level, levels.finest())));
    order_ = spatialOrder(finest);
    std::vector<Box> ordered;
    ordered.reserve(order_.size());
    for (const std::uint32_t number : order_)
      ordered.push_back(finest[number]);
    tree_ = BoxTree(std::move(ordered));
  }

  std::vector<std::uint32_t> overlapping(std::size_t box) const
  {
    std::vector<std::uint32_t> found;
    tree_.forEachOverlap(finest[box], [&](std::uint32_t place) { found.push_back(order_[place]); });
    return found;
  }

  std::vector<Box> finest;

private:
  std::vector<std::uint32_t> order_;
  BoxTree tree_;
};

void addBricks(const AmrBrick& whole, std::int64_t side, std::vector<AmrBrick>& bricks)
{
  const Index3 size = whole.cells.size();
  const Index3 counts = coarsened({{}, size}, {side, side, side}).end;
  forEachIndex({{}, counts},
               [&](const Index3& place)
               {
                 Box& cells = bricks.emplace_back(whole).cells;
                 for (int axis = 0; axis < 3; ++axis)
                 {
                   cells.end[axis] =
                       cells.begin[axis] + size[axis] * (place[axis] + 1) / counts[axis];
                   cells.begin[axis] += size[axis] * place[axis] / counts[axis];
                 }
               });
}

} // namespace

AmrHierarchy fitHierarchy(std::span<const GivenBox> given, bool isOverlapping)
{
  AmrLevels levels;
  levels.flatAxis = flatAxisOf(given);
  levels.isOverlapping = isOverlapping;
  std::vector<AmrBox> boxes;
  for (const auto& [level, image] : given)
    boxes.push_back(
        {0, level, Box{{}, image.dimensions}.cells(), image.positionOf({}), image.spacing});
  findLevels(levels, boxes);

  levels.origin.fill(HUGE_VAL);
  for (const AmrBox& box : boxes)
    for (int axis = 0; axis < 3 && box.level == 0; ++axis)
      levels.origin[axis] = std::min(levels.origin[axis], box.origin[axis]);

  for (AmrBox& box : boxes)
    for (int axis = 0; axis < 3; ++axis)
    {
      constexpr const char* cause = "an AMR box does not start at a corner of its level's cells";
      const double index =
          (box.origin[axis] - levels.origin[axis]) / levels.spacingOf(box.level)[axis];
      box.cells.begin[axis] = nearestWhole(index, cellTolerance, cause);
      box.cells.end[axis] += box.cells.begin[axis];
      nearestWhole((std::abs(index) + static_cast<double>(box.cells.size()[axis])) *
                       static_cast<double>(levels.ratioBetween(box.level, levels.finest())[axis]),
                   1, cause);
    }
  return cutIntoBricks(levels, std::move(boxes), defaultAmrBrickSide);
}

AmrHierarchy cutIntoBricks(const AmrLevels& levels, std::vector<AmrBox> boxes, std::int64_t side)
{
  const BoxesByPlace places(levels, boxes);
  std::vector<std::uint32_t> coarseFirst(boxes.size());
  std::iota(coarseFirst.begin(), coarseFirst.end(), 0);
  std::ranges::stable_sort(coarseFirst, {}, [&](std::uint32_t box) { return boxes[box].level; });

  // A cell is a leaf unless finer boxes cover all of it. Finer cells within a leaf are spare.
  std::vector<std::vector<Box>> leaves(boxes.size());
  std::vector<AmrBrick> bricks;
  for (const std::uint32_t number : coarseFirst)
  {
    const int level = boxes[number].level;
    const Index3 scale = levels.ratioBetween(level, levels.finest());
    const std::vector<std::uint32_t> others = places.overlapping(number);
    std::vector used{places.finest[number]};
    const auto spare = [&](const Box& cells) {
      addBricks({number, 1, coarsened(cells, scale)}, side, bricks);
    };
    for (const std::uint32_t other : others)
      if (boxes[other].level < level)
        for (const Box& leaf : leaves[other])
          subtract(used, leaf, spare);
      else if (boxes[other].level == level && other < number)
        subtract(used, places.finest[other], spare);
    for (const Box& cells : used)
      addBricks({number, 0, coarsened(cells, scale)}, side, bricks);

    for (const std::uint32_t other : others)
      if (boxes[other].level > level)
        subtract(used, places.finest[other]);
    for (const Box& cells : used)
      leaves[number].push_back(refined(coarsened(cells, scale), scale));
  }

  std::vector<Box> finest;
  finest.reserve(bricks.size());
  for (const AmrBrick& brick : bricks)
    finest.push_back(
        refined(brick.cells, levels.ratioBetween(boxes[brick.box].level, levels.finest())));
  std::vector<AmrBrick> ordered;
  for (const std::uint32_t number : spatialOrder(finest))
    ordered.push_back(bricks[number]);
  return {levels, std::move(boxes), std::move(ordered)};
}

} // namespace isoindex
