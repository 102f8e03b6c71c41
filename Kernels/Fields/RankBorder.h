// The points of this rank's meshes that other ranks have too, matched by exact position.
#pragma once

#include "Kernels/Mesh/MeshSource.h"
#include "Kernels/Parallel/SharedKeys.h"

namespace isoindex
{

struct RankBorder
{
  /// Collective. A rank may have no mesh, or empty ones.
  RankBorder(Ranks& ranks, std::span<const MeshSource> meshes);

  struct Member
  {
    std::int64_t point = 0;
    std::size_t place = 0; ///< Its index in `keys`. Coincident points share one.
  };

  std::vector<std::vector<Member>> members; ///< By mesh, then by ascending point.
  std::size_t placeCount = 0;
  SharedKeys keys;

private:
  SharedKeys matchPoints(Ranks& ranks, std::span<const MeshSource> meshes);
};

} // namespace isoindex
