#include "Kernels/Grid/Numbering.h"

namespace isoindex
{

BrickIds Numbering::add(const Index3& brick, std::uint32_t isovalue,
                        const BrickCrossings& crossings)
{
  BrickIds ids;
  ids.firstPoint = points_;
  ids.firstTriangle = triangles_;
  triangles_ += crossings.triangles;

  for (std::uint32_t seams = crossings.crossedSeams(); seams != 0; seams &= seams - 1)
  {
    const int seam = std::countr_zero(seams);
    const std::size_t count = crossings.edges[seam].count;
    if (seam != interiorSeam)
    {
      // On a lattice with half the bricks' spacing, a seam has the same coordinates from every
      // brick that shares it.
      const Index3 side{seam % 3, seam / 3 % 3, seam / 9};
      std::uint64_t place = 0;
      int sharers = 1;
      for (int axis = 2; axis >= 0; --axis)
      {
        place = place * (2 * brickCounts_[axis] + 1) + 2 * brick[axis] + side[axis];
        sharers *= side[axis] == 1 ? 1 : 2;
      }
      const auto [entry, isNew] =
          open_.try_emplace({place, isovalue}, OpenSeam{points_, count, sharers - 1});
      if (!isNew)
      {
        if (entry->second.count != count)
          throw SeamMismatch();
        ids.firstOfSeam[seam] = entry->second.firstPoint;
        if (--entry->second.bricksToCome == 0)
          open_.erase(entry);
        continue;
      }
    }
    ids.owned.set(seam);
    ids.firstOfSeam[seam] = points_;
    points_ += static_cast<std::int64_t>(count);
  }
  return ids;
}

} // namespace isoindex
