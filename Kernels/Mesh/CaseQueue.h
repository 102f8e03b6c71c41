// Collects the cases of linear cells, and adds their points and primitives to a fragment in bulk.
#pragma once

#include "Kernels/Mesh/CellCases.h"
#include "Kernels/Mesh/Fragment.h"

namespace isoindex
{

class CaseQueue
{
public:
  CaseQueue(const CellTable& table, Fragment& fragment) : table_(table), fragment_(fragment) {}

  /// `Nodes` is the cell's number of nodes, or zero.
  template <int Nodes, typename Id>
  void add(unsigned number, const Id* ids, std::uint32_t cell, unsigned isovalue)
  {
    const CellCase& entry = table_.cases[number];
    // For a tetrahedron, always writing the largest case's size is cheaper than a branch.
    const int edges = Nodes == 4 ? 4 : entry.edgeCount;
    const int corners = Nodes == 4 ? 6 : entry.cornerCount;
    const std::size_t firstKey = keyCount_;
    const std::size_t firstCorner = cornerCount_;
    for (int edge = 0; edge < edges; ++edge)
      keys_[firstKey + edge] =
          PointKey::ofEdge(ids[entry.edges[edge][0]], ids[entry.edges[edge][1]], isovalue);
    for (int corner = 0; corner < corners; ++corner)
    {
      corners_[firstCorner + corner] = firstKey + entry.corners[corner];
      cells_[firstCorner + corner] = cell;
    }
    keyCount_ = firstKey + entry.edgeCount;
    cornerCount_ = firstCorner + entry.cornerCount;
    if (cornerCount_ + entry.corners.size() > capacity)
      flush();
  }

  [[gnu::noinline]] void flush()
  {
    std::array<std::uint32_t, capacity> numbers;
    fragment_.points.numberAll({keys_.data(), keyCount_}, numbers.data());

    const std::size_t each = table_.cornersPerPrimitive;
    Fragment::Primitives& out = fragment_.primitives[each - 1];
    for (std::uint32_t& corner : std::span(corners_).first(cornerCount_))
      corner = numbers[corner];
    out.corners.insert(out.corners.end(), corners_.begin(), corners_.begin() + cornerCount_);
    const std::size_t primitives = cornerCount_ / each;
    for (std::size_t primitive = 0; primitive < primitives; ++primitive)
      cells_[primitive] = cells_[primitive * each];
    out.cells.insert(out.cells.end(), cells_.begin(), cells_.begin() + primitives);
    keyCount_ = cornerCount_ = 0;
  }

private:
  static constexpr std::size_t capacity = 384;

  const CellTable& table_;
  Fragment& fragment_;
  std::size_t keyCount_ = 0; ///< Never more than the corners.
  std::size_t cornerCount_ = 0;
  std::array<PairKey, capacity> keys_;
  std::array<std::uint32_t, capacity> corners_; ///< Indices into `keys_`.
  std::array<std::uint32_t, capacity> cells_;   ///< Of each corner.
};

} // namespace isoindex
