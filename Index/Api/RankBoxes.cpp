#include "Index/Api/RankBoxes.h"

#include "Index/Input/GatherGrid.h"

#include <utility>

namespace isoindex
{
namespace
{

/// Appends up to six boxes that make up `box` without `hole`.
void subtract(Box box, const Box& hole, std::vector<Box>& rest)
{
  const Box common = box.grown(0, 0, hole);
  if (common.isEmpty())
    return rest.push_back(box);
  for (int axis = 0; axis < 3; ++axis)
  {
    Box below = box;
    Box above = box;
    below.end[axis] = box.begin[axis] = common.begin[axis];
    above.begin[axis] = box.end[axis] = common.end[axis];
    for (const Box& side : {below, above})
      if (!side.isEmpty())
        rest.push_back(side);
  }
}

/// `owned` chooses the ranks' points or their cells, and `noun` names them.
void requireCovered(const DistributedPart& part, const Box& whole,
                    Box DistributedPart::RankExtent::*owned, const std::string& noun)
{
  std::vector<Box> missing{whole};
  for (const DistributedPart::RankExtent& extent : part.rankExtents)
    for (const Box& box : std::exchange(missing, {}))
      subtract(box, extent.*owned, missing);
  if (missing.empty())
    return;
  std::string index;
  for (int axis = 0; axis < 3; ++axis)
    index += (axis > 0 ? ", " : "") +
             std::to_string(part.whole.image.first[axis] + missing.front().begin[axis]);
  throw BadMesh("no rank has the " + noun + " (" + index + ")");
}

} // namespace

StepInput joinRankBoxes(Ranks& ranks, StepInput own)
{
  if (ranks.isAlone())
    return own;
  DistributedStep distributed = mergeHierarchies(ranks, own.layout, std::move(own.parts));
  StepInput step{ranks.fromFirst(own.time), distributed.layout, {}};
  if (step.time != own.time)
    throw BadMesh("the ranks give it different times");
  for (DistributedPart& part : distributed.parts)
  {
    if (!part.conflict.empty())
      throw BadMesh(part.conflict);
    if (part.whole.isMesh())
    {
      step.parts.push_back(std::move(part.input));
      continue;
    }
    // Ranks that forgot `first` all claim the same box, and would be taken for copies of one.
    if (ranks.number(part.isHere ? 1 : 0).total != std::ssize(part.rankExtents))
      throw BadMesh(
          "several ranks have the same box. Set each rank's `first`, or pass an empty grid");
    const Box samples{{}, part.whole.image.dimensions};
    requireCovered(part, samples, &DistributedPart::RankExtent::samples, "point");
    if (std::ranges::any_of(part.input.fields,
                            [](const FieldInput& input) { return input.field.atCells(); }))
      requireCovered(part, samples.cells(), &DistributedPart::RankExtent::cells, "cell");
    part.hasGhostFlags = false;
    step.parts.push_back(gatheredGrid(ranks, part));
  }
  return step;
}

} // namespace isoindex
