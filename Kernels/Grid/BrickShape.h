// The layout of a brick's bits: one for each sample of the brick and its halo, x running fastest.
// A sample's bit also stands for the cell, and the three edges, that start at that sample.
#pragma once

#include "Kernels/Core/BrickGrid.h"
#include "Kernels/Grid/Bits.h"

#include <array>
#include <mutex>
#include <optional>
#include <vector>

namespace isoindex
{

/// The edges and cells that belong to a brick.
struct BrickMasks
{
  std::array<std::vector<Word>, 3> edges;
  std::vector<Word> cells;
};

struct BrickShape
{
  BrickShape(const BrickGrid& grid, const Index3& brick);

  std::size_t position(const Index3& local) const
  {
    return local[0] + local[1] * strides[1] + local[2] * strides[2];
  }

  /// A bit array with the bits of `box` set.
  std::vector<Word> mask(const Box& box) const;

  Index3 size{}; ///< With the halo.
  Box corners;   ///< Counted from the halo's first sample.
  std::array<std::size_t, 3> strides{};
  std::size_t firstWord = 0; ///< The words from `firstWord` to `endWord` contain all corners.
  std::size_t endWord = 0;
  std::size_t words = 0; ///< The length of every bit array, with room to read past the end.
  BrickMasks masks;
};

/// Along each axis a brick is the first, the last or one between, so a grid has 27 shapes at most.
class BrickShapes
{
public:
  explicit BrickShapes(const BrickGrid& grid) : grid_(grid) {}

  /// Thread-safe.
  const BrickShape& of(const Index3& brick);

private:
  BrickGrid grid_;
  std::array<std::once_flag, 27> once_;
  std::array<std::optional<BrickShape>, 27> shapes_;
};

} // namespace isoindex
