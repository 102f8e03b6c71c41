// The division of a grid's cells into bricks. A meta-cell of a structured grid is one brick, stored
// with its halo.
#pragma once

#include "Kernels/Core/Box.h"

namespace isoindex
{

class BrickGrid
{
public:
  /// The kernels keep a position inside a brick in 22 bits.
  static constexpr std::int64_t maxCellsPerSide = 128;

  BrickGrid(const Index3& samples, const Index3& cellsPerBrick)
      : samples_(samples), cellsPerBrick_(cellsPerBrick)
  {
    for (int axis = 0; axis < 3; ++axis)
      counts_[axis] = std::max<std::int64_t>(samples[axis] - 2, 0) / cellsPerBrick[axis] + 1;
  }

  const Index3& samples() const { return samples_; }
  const Index3& cellsPerBrick() const { return cellsPerBrick_; }

  /// The number of bricks along each axis. An axis of one sample has one brick.
  const Index3& counts() const { return counts_; }

  /// The samples at the corners of a brick's cells. Neighbours share a layer of them.
  Box corners(const Index3& brick) const { return around(brick, 0); }

  /// The corners and the halo: one more layer where the grid has it, for central differences.
  Box withHalo(const Index3& brick) const { return around(brick, 1); }

  /// The samples that belong to this brick alone: its corners, without the layers at which another
  /// brick begins.
  Box ownSamples(const Index3& brick) const
  {
    Box box = corners(brick);
    for (int axis = 0; axis < 3; ++axis)
      box.end[axis] -= brick[axis] + 1 < counts_[axis] ? 1 : 0;
    return box;
  }

  /// The bricks that own the samples of a box, which must not be empty.
  Box owners(const Box& samples) const
  {
    Box box;
    for (int axis = 0; axis < 3; ++axis)
    {
      box.begin[axis] = std::min(samples.begin[axis] / cellsPerBrick_[axis], counts_[axis] - 1);
      box.end[axis] = std::min((samples.end[axis] - 1) / cellsPerBrick_[axis] + 1, counts_[axis]);
    }
    return box;
  }

  std::int64_t mostSamplesWithHalo() const
  {
    return product({cellsPerBrick_[0] + 3, cellsPerBrick_[1] + 3, cellsPerBrick_[2] + 3});
  }

private:
  Box around(const Index3& brick, std::int64_t halo) const
  {
    Box box;
    for (int axis = 0; axis < 3; ++axis)
    {
      const std::int64_t first = brick[axis] * cellsPerBrick_[axis];
      box.begin[axis] = std::max<std::int64_t>(first - halo, 0);
      box.end[axis] = std::min(first + cellsPerBrick_[axis] + 1 + halo, samples_[axis]);
    }
    return box;
  }

  Index3 samples_;
  Index3 cellsPerBrick_;
  Index3 counts_{};
};

} // namespace isoindex
