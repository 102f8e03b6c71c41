// Classifies a row of bricks, and extracts the bits of those that the surface crosses. This is the
// coarse level of computational trimming (Schroeder, Maynard and Geveci, section 3.2).
#pragma once

#include "Kernels/Core/Scratch.h"
#include "Kernels/Grid/BrickShape.h"
#include "Kernels/Grid/BrickSource.h"

namespace isoindex
{

/// Holds one row's bits at a time, and reuses its memory for the next.
class InsideBits
{
public:
  void classify(const BrickGrid& grid, BrickShapes& shapes, const BrickRow& row, double isovalue);

  /// Whether a corner in the row may be NaN.
  bool sawNan() const { return sawNan_; }

  /// The bits of one of the row's bricks, in the layout of `shape`, valid until the next call.
  /// Only those of `corners` mean anything. Null if the corners are known to be all on one side.
  const Word* ofBrick(const BrickShape& shape, const Box& corners);

private:
  void summariseColumns();
  bool isOneSided(std::size_t first, std::size_t count) const;

  /// `ofBrick` for a brick whose rows are one word each.
  const Word* copyWords(const BrickShape& shape, std::size_t first);

  Box box_;
  std::size_t rowWords_ = 0;
  bool direct_ = false;
  bool sawNan_ = false;
  Scratch<Word> rows_;
  std::vector<Word> anyInside_;
  std::vector<Word> allInside_;
  std::vector<Word> brick_;
};

} // namespace isoindex
