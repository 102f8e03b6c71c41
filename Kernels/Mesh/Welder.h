// Assigns ids in the whole surface to each fragment's points, one fragment at a time.
#pragma once

#include "Kernels/Core/Surface.h"
#include "Kernels/Mesh/Fragment.h"

namespace isoindex
{

/// The ids that a fragment's points and primitives get in the surface.
struct FragmentIds
{
  /// The id of the first point that it owns. Shared points that it met first come before its
  /// unshared ones.
  std::int64_t firstPoint = 0;
  std::int64_t firstUnshared = 0;
  std::vector<std::int64_t> ofShared;
  PrimitiveCounts firstPrimitive{};
};

class Welder
{
public:
  explicit Welder(bool withNormals) : withNormals_(withNormals) {}

  void add(const Fragment& fragment, FragmentIds& ids);

  /// Only counts, for a surface that is too large to store. Shared points are counted once for each
  /// fragment.
  void count(const Fragment& fragment);

  std::int64_t points() const { return points_; }
  const PrimitiveCounts& primitives() const { return primitives_; }

  /// Call it last: a shared point's normal is known only once all fragments have been added.
  void writeSharedNormals(bool asSums, Surface& surface) const;

private:
  struct SharedPoint
  {
    std::int64_t id = 0;
    std::array<float, 3> normalSum{};
  };

  void addPrimitives(const Fragment& fragment);

  bool withNormals_;
  KeyNumbers<std::uint64_t> numbers_;
  std::vector<SharedPoint> shared_;
  std::int64_t points_ = 0;
  PrimitiveCounts primitives_{};
};

} // namespace isoindex
