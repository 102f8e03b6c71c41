// What lies in and around one brick, and the block of values that makes the brick self-contained.
//
// A block has a sample for each of the brick's cells and for a halo: one layer on the low sides and
// two on the high ones. A sample of the halo has the value of the finest cell there that is not
// finer than the brick. So a block does not depend on the finer levels, and serves previews too.
//
// For a point field, a cell stands for its lowest node. Its block has one more layer on the high
// sides, with the nodes on the brick's own high faces.
#pragma once

#include "Kernels/Amr/Hierarchy.h"

#include <functional>

namespace isoindex
{

/// A view that covers a brick's cells or nodes, in the indices of its level.
using BrickValues = std::function<OwnedView(std::uint32_t brick)>;

/// All boxes are in the indices of the brick's level.
struct Neighbourhood
{
  /// Levels above `finestLevel` are ignored. With `atPoints`, the cells at the high walls of the
  /// domain are followed by one more, which stands for the nodes on the wall.
  Neighbourhood(const AmrHierarchy& hierarchy, std::uint32_t brick, int finestLevel, bool atPoints);

  /// The samples of the halo that one brick supplies.
  struct Piece
  {
    std::uint32_t brick = 0;
    int level = 0;
    Box samples;
  };

  bool touchesCoarser() const { return !pieces.empty() && pieces.back().level < level; }

  /// Whether every sample is a leaf of the brick's own level.
  bool isUniform() const { return !touchesCoarser() && outside.empty() && covered.empty(); }

  /// The brick's cells that no finer one covers. A spare brick has none.
  std::vector<Box> leaves() const;

  /// The samples that can be corners of the dual cells which the brick owns.
  Box corners() const { return hierarchy.levels().grown(cells, touchesCoarser() ? 1 : 0, 1); }

  /// It contains the brick, and its dual cells for point and for cell fields.
  Bounds bounds() const;

  /// Collects the block in `buffer`, and returns a packed view of it.
  GridView gather(const BrickValues& values, std::vector<std::byte>& buffer) const;

  const AmrHierarchy& hierarchy;
  std::uint32_t brick;
  int level;
  bool atPoints;
  Box cells;
  Box halo;
  std::vector<Piece> pieces; ///< Disjoint, by descending level.
  std::vector<Box> outside;  ///< The samples that no brick supplies.
  std::vector<Box> covered;  ///< The samples under finer bricks.
};

/// The box of a brick's block.
inline Box blockOf(const AmrLevels& levels, const Box& cells, bool atPoints)
{
  return levels.grown(cells, 1, atPoints ? 3 : 2);
}

/// Copies the brick's own nodes out of a point field's block, into a writable view.
void copyNodes(const AmrLevels& levels, const Box& cells, const GridView& block,
               const GridView& nodes);

/// The range of the values without NaN, rounded down.
ValueRange rangeOfBox(const GridView& values, const Box& box);

} // namespace isoindex
