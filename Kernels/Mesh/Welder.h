// Gives the fragments' points their ids in the whole surface, one fragment after the other.
#pragma once

#include "Kernels/Core/Surface.h"
#include "Kernels/Mesh/Fragment.h"

namespace isoindex
{

/// A fragment's place in the surface.
struct FragmentIds
{
  /// Its own points start here: first the shared ones that it was the first to have, then the rest.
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

  /// Takes no memory, and counts the points on the fragment's border once more.
  void count(const Fragment& fragment);

  std::int64_t points() const { return points_; }
  const PrimitiveCounts& primitives() const { return primitives_; }

  /// A shared point's normal is known only once all fragments are in.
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
