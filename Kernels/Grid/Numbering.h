// Pass 3 of Flying Edges (Schroeder, Maynard and Geveci, section 2.2): the prefix sum that assigns
// point and triangle ids. It is extended to weld neighbouring bricks, using only their counts.
#pragma once

#include "Kernels/Grid/Crossings.h"

#include <bitset>
#include <memory_resource>
#include <stdexcept>
#include <unordered_map>

namespace isoindex
{

/// Two bricks disagree about the samples that they share.
struct SeamMismatch : std::runtime_error
{
  SeamMismatch() : std::runtime_error("neighbouring meta-cells hold different values") {}
};

struct BrickIds
{
  std::array<std::int64_t, seamCount> firstOfSeam{};
  std::bitset<seamCount> owned; ///< The seams whose points this brick writes, in this order.
  std::int64_t firstPoint = 0;
  std::int64_t firstTriangle = 0;
};

/// The first brick to reach a seam owns its points. The other bricks list the same edges in the
/// same order, so they need only the first point's id. This works for any subset and order of
/// bricks.
class Numbering
{
public:
  explicit Numbering(const BrickGrid& grid) : brickCounts_(grid.counts()) {}

  /// Throws SeamMismatch.
  BrickIds add(const Index3& brick, std::uint32_t isovalue, const BrickCrossings& crossings);

  std::int64_t points() const { return points_; }
  std::int64_t triangles() const { return triangles_; }

private:
  using Key = std::pair<std::uint64_t, std::uint32_t>; ///< The seam's place, and the isovalue.
  struct KeyHash
  {
    std::size_t operator()(const Key& key) const noexcept
    {
      return key.first + key.second * std::size_t{0x9E3779B97F4A7C15};
    }
  };
  struct OpenSeam
  {
    std::int64_t firstPoint = 0;
    std::size_t count = 0;
    int bricksToCome = 0;
  };

  Index3 brickCounts_;
  std::int64_t points_ = 0;
  std::int64_t triangles_ = 0;
  std::pmr::unsynchronized_pool_resource pool_;
  std::pmr::unordered_map<Key, OpenSeam, KeyHash> open_{&pool_};
};

} // namespace isoindex
