#include "Index/Store/MetaCellOrder.h"

#include <bit>

namespace isoindex
{
namespace
{

/// Cuts at the highest bit in which the box's positions differ, z before y before x. The box must
/// come from such cuts and hold two positions or more.
std::pair<Box, Box> halves(const Box& box)
{
  int axis = 0;
  std::uint64_t half = 0;
  for (int candidate = 0; candidate < 3; ++candidate)
  {
    const std::uint64_t bit =
        std::bit_floor(static_cast<std::uint64_t>(box.end[candidate] - box.begin[candidate] - 1));
    if (bit >= half)
    {
      half = bit;
      axis = candidate;
    }
  }
  Box lower = box;
  Box upper = box;
  lower.end[axis] = upper.begin[axis] = box.begin[axis] + static_cast<std::int64_t>(half);
  return {lower, upper};
}

} // namespace

Index3 metaCellPosition(const Index3& counts, MetaCellId id)
{
  Box box{{}, counts};
  while (box.count() > 1)
  {
    // In a cube whose side is a power of two, the id's bits belong to x, y and z in turn.
    if (const Index3 size = box.size();
        size[0] == size[1] && size[0] == size[2] && (size[0] & (size[0] - 1)) == 0)
    {
      for (int bit = 0; size[0] >> bit > 1; ++bit)
        for (int axis = 0; axis < 3; ++axis, id >>= 1U)
          box.begin[axis] += static_cast<std::int64_t>(id & 1U) << bit;
      break;
    }
    const auto [lower, upper] = halves(box);
    const auto lowerCount = static_cast<MetaCellId>(lower.count());
    box = id < lowerCount ? lower : upper;
    id -= id < lowerCount ? 0 : lowerCount;
  }
  return box.begin;
}

MetaCellWalk::MetaCellWalk(const Index3& counts, const Box& within)
    : within_(within), stack_{{{{}, counts}, 0}}
{
}

std::optional<PlacedMetaCell> MetaCellWalk::next()
{
  while (!stack_.empty())
  {
    const Node node = stack_.back();
    stack_.pop_back();
    if (!overlap(node.box, within_))
      continue;
    if (node.box.count() == 1)
      return PlacedMetaCell{node.firstId, node.box.begin};
    const auto [lower, upper] = halves(node.box);
    stack_.push_back({upper, node.firstId + lower.count()});
    stack_.push_back({lower, node.firstId});
  }
  return std::nullopt;
}

} // namespace isoindex
