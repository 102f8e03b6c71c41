// A fragment is the part of a surface that comes from one patch, welded within that patch.
#pragma once

#include "Kernels/Core/ArrayView.h"
#include "Kernels/Core/KeyNumbers.h"

namespace isoindex
{

/// Identifies a surface point. For a point on an edge, `a` is the inside end and `b` the outside
/// one. A point blended from more nodes, as in a quadratic cell, has a hash of its weights and
/// `blendFlag`. In both cases the top bits of `a` hold the isovalue's index.
struct PointKey
{
  static constexpr int isovalueShift = 48;
  static constexpr std::uint64_t blendFlag = std::uint64_t{1} << 47;
  static constexpr std::uint64_t pointMask = blendFlag - 1;

  static PairKey ofEdge(std::uint64_t inside, std::uint64_t outside, std::uint64_t isovalue)
  {
    return {inside | isovalue << isovalueShift, outside};
  }
  static bool isBlend(const PairKey& key) { return (key.a & blendFlag) != 0; }
  static std::size_t isovalue(const PairKey& key) { return key.a >> isovalueShift; }
  static std::int64_t inside(const PairKey& key)
  {
    return static_cast<std::int64_t>(key.a & pointMask);
  }
  static std::int64_t outside(const PairKey& key) { return static_cast<std::int64_t>(key.b); }
};

struct Fragment
{
  struct Term
  {
    std::uint32_t point = 0;
    std::int64_t node = 0;
    double weight = 0;
  };
  struct Primitives
  {
    std::vector<std::uint32_t> corners;
    std::vector<std::uint32_t> cells; ///< The patch's cell that each one lies in.
  };
  struct SharedPoint
  {
    std::uint32_t point = 0;
    PairKey key{}; ///< With the whole mesh's ids.
  };

  KeyNumbers<std::uint32_t> points;
  std::vector<Term> blends; ///< The nodes and weights of the blended points, point by point.
  std::array<Primitives, 3> primitives; ///< Vertices, lines and triangles.

  std::vector<double> weights; ///< Interpolation weights, from the inside end to the outside one.
  std::vector<Point> positions;
  std::vector<std::array<float, 3>>
      normalSums;                  ///< The sum of the unit normals of the adjacent triangles.
  std::vector<SharedPoint> shared; ///< The points that another patch may also have.

  std::size_t pointCount() const { return points.keys().size(); }

  /// Clears the blends and the primitives.
  void clear()
  {
    blends.clear();
    for (Primitives& own : primitives)
    {
      own.corners.clear();
      own.cells.clear();
    }
  }

  /// For each point, the node that has the greatest weight in it.
  std::vector<std::int64_t> nearestNodes() const
  {
    std::vector<std::int64_t> nodes(pointCount());
    for (std::size_t point = 0; point < nodes.size(); ++point)
      if (const PairKey& key = points.keys()[point]; !PointKey::isBlend(key))
        nodes[point] = weights[point] >= 0.5 ? PointKey::outside(key) : PointKey::inside(key);
    std::vector<double> greatest(nodes.size());
    for (const Term& term : blends)
      if (term.weight > greatest[term.point])
      {
        greatest[term.point] = term.weight;
        nodes[term.point] = term.node;
      }
    return nodes;
  }

  /// Calls `store(point, value)` with the field's value at each point.
  template <typename T, typename Store>
  void interpolate(const ArrayView& field, Store&& store) const
  {
    auto term = blends.begin();
    const std::vector<PairKey>& keys = points.keys();
    for (std::size_t point = 0; point < keys.size(); ++point)
    {
      if (PointKey::isBlend(keys[point]))
      {
        double sum = 0;
        for (; term != blends.end() && term->point == point; ++term)
          sum += term->weight * static_cast<double>(field.at<T>(term->node));
        store(point, sum);
        continue;
      }
      const auto start = static_cast<double>(field.at<T>(PointKey::inside(keys[point])));
      const auto end = static_cast<double>(field.at<T>(PointKey::outside(keys[point])));
      store(point, start + weights[point] * (end - start));
    }
  }
};

} // namespace isoindex
