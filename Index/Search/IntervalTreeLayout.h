// The external-memory interval tree on disk (Chiang and Silva 1997, sections 2.1 and 3.1).
//
// A tree is one region of pages: first the records of all lists, packed end to end, then one page
// for each node. Children come before their parent, so the root is the last page.
//
// Equal endpoints are ordered by meta-cell id, and a query sorts before every endpoint of its own
// value. So it follows one path, and finds exactly the intervals with low < isovalue <= high.
#pragma once

#include "Index/Search/MetaInterval.h"

#include <array>

namespace isoindex
{

/// Consecutive records.
struct IntervalList
{
  std::uint64_t first = 0;
  std::uint64_t count = 0;
};

struct IntervalTreeNode
{
  /// The paper's branching factor b: as many as fit in a page, which is a little over sqrt(B).
  static constexpr int slabCount = 18;
  static constexpr int multiSlabCount = (slabCount - 1) * (slabCount - 2) / 2;
  static constexpr std::uint64_t noChild = 0;

  /// A multi-list at least this long is stored on its own. Shorter ones go into windows.
  static constexpr std::size_t longList = intervalsPerPage / 2;

  /// For 1 <= first <= last <= slabCount - 2.
  static constexpr int multiSlab(int first, int last) { return last * (last - 1) / 2 + first - 1; }

  struct Slab
  {
    /// The intervals that lie within the slab: the page of a child node, or else a leaf of at most
    /// B.
    std::uint64_t child = noChild;
    IntervalList leaf;

    IntervalList
        left; ///< The intervals that start in this slab and end after it, by ascending low.
    double leastLow = 0;
    IntervalList
        right; ///< The intervals that end in this slab and start before it, by descending high.
    double greatestHigh = 0;

    /// This replaces the paper's corner structure. It lists every interval of the short multi-lists
    /// that spans this slab, plus at most B, or as many again, that do not. Neighbouring slabs
    /// share a window, which keeps space linear. In its records, `low` and `high` hold the
    /// multi-slab.
    IntervalList window;
  };

  std::uint64_t recordPages = 0;
  std::array<double, slabCount - 1> boundaries{};
  std::array<Slab, slabCount> slabs{};
  std::array<IntervalList, multiSlabCount> multi{};
};
static_assert(sizeof(IntervalTreeNode) <= pageContent);

} // namespace isoindex
