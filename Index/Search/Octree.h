// The octree over meta-cells that the T-BON and the PTOT use, and that a view traverses.
#pragma once

#include "Index/Store/BlockTable.h"
#include "Kernels/Core/Box.h"

#include <optional>

namespace isoindex
{

/// A cube of lattice positions. In a grid, a position is a meta-cell's. In a mesh, it is the centre
/// of a meta-cell's bounds, quantised over the part's bounds at its first step.
struct Octant
{
  static constexpr int levels = 21;

  std::uint64_t key = 0;   ///< The Morton code of its least corner.
  std::uint64_t level = 0; ///< Its side is two to this power.

  static std::uint64_t keyOf(const Index3& position)
  {
    std::uint64_t key = 0;
    for (int bit = 0; bit < 3 * levels; ++bit)
      key |= (static_cast<std::uint64_t>(position[bit % 3]) >> (bit / 3) & 1U) << bit;
    return key;
  }

  Box positions() const
  {
    Box box;
    for (int bit = 0; bit < 3 * levels; ++bit)
      box.begin[bit % 3] |= static_cast<std::int64_t>(key >> bit & 1U) << (bit / 3);
    for (int axis = 0; axis < 3; ++axis)
      box.end[axis] = box.begin[axis] + (std::int64_t{1} << std::min<std::uint64_t>(level, levels));
    return box;
  }
};

/// The meta-cells that a search found, with their ancestors.
struct ActiveOctree
{
  struct Node
  {
    Octant octant; ///< Unused for a meta-cell.
    std::size_t firstChild = 0;
    std::size_t children = 0;
    std::optional<MetaCellId> metaCell{};
  };

  std::vector<Node> nodes; ///< Level by level from the root. None if nothing was found.

  std::vector<MetaCellId> metaCells() const
  {
    std::vector<MetaCellId> ids;
    for (const Node& node : nodes)
      if (node.metaCell)
        ids.push_back(*node.metaCell);
    return ids;
  }
};

} // namespace isoindex
