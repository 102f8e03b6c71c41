#include "Index/Build/Grid/Slabs.h"

#include <bit>

namespace isoindex
{

std::vector<Box> planSlabs(const BrickGrid& grid, std::int64_t margin, std::uint64_t mostSamples)
{
  const Index3& counts = grid.counts();
  Index3 size = counts;
  const auto fits = [&]
  {
    Index3 samples{};
    for (int axis = 0; axis < 3; ++axis)
      samples[axis] =
          std::min(size[axis] * grid.cellsPerBrick()[axis] + 3 + 2 * margin, grid.samples()[axis]);
    return static_cast<std::uint64_t>(product(samples)) <= mostSamples;
  };
  // Slab sizes that are powers of two split the Morton curve least.
  for (int axis = 2; axis >= 0; --axis)
    while (size[axis] > 1 && !fits())
      size[axis] =
          static_cast<std::int64_t>(std::bit_floor(static_cast<std::uint64_t>(size[axis] - 1)));

  Box all;
  for (int axis = 0; axis < 3; ++axis)
    all.end[axis] = (counts[axis] + size[axis] - 1) / size[axis];
  std::vector<Box> slabs;
  forEachIndex(all,
               [&](const Index3& place)
               {
                 Box& slab = slabs.emplace_back();
                 for (int axis = 0; axis < 3; ++axis)
                 {
                   slab.begin[axis] = place[axis] * size[axis];
                   slab.end[axis] = std::min(slab.begin[axis] + size[axis], counts[axis]);
                 }
               });
  return slabs;
}

Box samplesOfSlab(const BrickGrid& grid, const Box& bricks)
{
  const Index3 last{bricks.end[0] - 1, bricks.end[1] - 1, bricks.end[2] - 1};
  return grid.withHalo(bricks.begin).joined(grid.withHalo(last));
}

} // namespace isoindex
