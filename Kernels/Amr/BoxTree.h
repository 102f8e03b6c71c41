// Finds the boxes of a list that overlap a given box.
#pragma once

#include "Kernels/Amr/BoxSets.h"

#include <span>

namespace isoindex
{

/// The indices of the boxes, in an order that keeps neighbours close together.
std::vector<std::uint32_t> spatialOrder(std::span<const Box> boxes);

/// A bounding volume hierarchy over consecutive boxes. It is quick if they are in `spatialOrder`.
class BoxTree
{
public:
  explicit BoxTree(std::vector<Box> boxes);

  /// The box around all. There must be one.
  const Box& bounds() const { return layers_.back().front(); }

  /// Calls `function` with the index of each box that overlaps `box`, in ascending order.
  template <typename Function>
  void forEachOverlap(const Box& box, Function&& function) const
  {
    if (!layers_.front().empty())
      visit(layers_.size() - 1, 0, box, function);
  }

private:
  static constexpr std::size_t fanOut = 4;

  template <typename Function>
  void visit(std::size_t layer, std::size_t first, const Box& box, Function& function) const
  {
    const std::vector<Box>& nodes = layers_[layer];
    for (std::size_t node = first; node < std::min(first + fanOut, nodes.size()); ++node)
    {
      if (!overlap(nodes[node], box))
        continue;
      if (layer == 0)
        function(static_cast<std::uint32_t>(node));
      else
        visit(layer - 1, node * fanOut, box, function);
    }
  }

  std::vector<std::vector<Box>> layers_; ///< From the boxes up to the root.
};

} // namespace isoindex
