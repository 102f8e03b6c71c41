// Pass 2 of Flying Edges (Schroeder, Maynard and Geveci, section 2.2): finds and counts a brick's
// crossed edges and triangles, 64 at a time. It visits only set bits, which takes the paper's
// computational trimming down to single cells.
#pragma once

#include "Kernels/Core/Scratch.h"
#include "Kernels/Grid/BrickShape.h"
#include "Kernels/Grid/CaseTable.h"

namespace isoindex
{

/// An edge lies in the interior of its brick, or on a face or a line that other bricks share. That
/// location is its seam, numbered `a + 3b + 9c`. For x, y and z, the digits a, b and c are 0 (low
/// side), 1 (interior) or 2 (high side).
constexpr int seamCount = 27;
constexpr int interiorSeam = 13;

/// A crossed edge in 32 bits: the i, j and k of its first sample within the halo box, a byte each,
/// then its axis and its seam.
struct EdgeBits
{
  static constexpr int axisShift = 24;
  static constexpr int seamShift = 26;

  static int axis(std::uint32_t edge) { return static_cast<int>((edge >> axisShift) & 3U); }
  static Index3 local(std::uint32_t edge)
  {
    return {edge & 255U, (edge >> 8) & 255U, (edge >> 16) & 255U};
  }
};

/// A crossed cell in 32 bits: its bit position, then a byte for its case.
struct CellBits
{
  static std::uint32_t of(std::uint32_t position, unsigned cellCase)
  {
    return position << 8 | cellCase;
  }
  static unsigned caseOf(std::uint32_t cell) { return cell & 255U; }
  static std::uint32_t position(std::uint32_t cell) { return cell >> 8; }
};

struct ListRange
{
  std::size_t first = 0;
  std::size_t count = 0;
};

/// One brick's part of the lists. Bricks that share a seam list its edges in the same order.
struct BrickCrossings
{
  std::array<ListRange, seamCount> edges;
  ListRange allEdges;
  ListRange cells;
  std::int64_t triangles = 0;

  /// A bit for each seam that has an edge.
  std::uint32_t crossedSeams() const
  {
    std::uint32_t seams = 0;
    for (int seam = 0; seam < seamCount; ++seam)
      seams |= std::uint32_t{edges[seam].count > 0} << seam;
    return seams;
  }
};

/// The crossed edges and cells of a batch of bricks, one brick after the other.
struct CrossingLists
{
  Scratch<std::uint32_t> edges;
  std::size_t edgeCount = 0;
  Scratch<std::uint32_t> cells;
  std::size_t cellCount = 0;

  std::span<const std::uint32_t> cellsOf(const BrickCrossings& brick) const
  {
    return {cells.data() + brick.cells.first, brick.cells.count};
  }
};

struct CrossingScratch
{
  Scratch<Word> words;
  Scratch<std::uint32_t> groupStarts;
  Scratch<std::uint32_t> nonZeroBytes;
  Scratch<std::uint32_t> positions;
  Scratch<std::uint32_t> seamEdges;
};

/// Appends to `lists`.
BrickCrossings findCrossings(const BrickShape& shape, const BrickMasks& masks, const Word* inside,
                             const CaseTable& cases, CrossingScratch& scratch,
                             CrossingLists& lists);

} // namespace isoindex
