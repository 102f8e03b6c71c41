#include "Kernels/Amr/BoxTree.h"

#include <bit>
#include <numeric>

namespace isoindex
{

namespace
{

/// Splits at powers of two, where the tree's nodes meet.
void orderByHalves(std::span<const Box> boxes, std::span<std::uint32_t> order)
{
  if (order.size() < 2)
    return;
  Box corners{boxes[order[0]].begin, boxes[order[0]].begin};
  for (const std::uint32_t number : order)
    corners = corners.joined({boxes[number].begin, boxes[number].begin});
  const Index3 size = corners.size();
  const auto axis = std::ranges::max_element(size) - size.begin();
  const std::size_t half = std::bit_floor(order.size() - 1);
  std::ranges::nth_element(
      order, order.begin() + static_cast<std::ptrdiff_t>(half), {},
      [&](std::uint32_t number)
      { return std::pair(boxes[number].begin[axis] + boxes[number].end[axis], number); });
  orderByHalves(boxes, order.first(half));
  orderByHalves(boxes, order.subspan(half));
}

} // namespace

std::vector<std::uint32_t> spatialOrder(std::span<const Box> boxes)
{
  std::vector<std::uint32_t> order(boxes.size());
  std::iota(order.begin(), order.end(), 0);
  orderByHalves(boxes, order);
  return order;
}

BoxTree::BoxTree(std::vector<Box> boxes)
{
  layers_.push_back(std::move(boxes));
  while (layers_.back().size() > 1)
  {
    std::vector<Box> parents;
    for (std::size_t number = 0; const Box& child : layers_.back())
      if (number++ % fanOut == 0)
        parents.push_back(child);
      else
        parents.back() = parents.back().joined(child);
    layers_.push_back(std::move(parents));
  }
}

} // namespace isoindex
