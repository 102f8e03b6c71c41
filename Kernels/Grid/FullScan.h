// Serves every brick of a grid that is in memory, without copying a sample.
#pragma once

#include "Kernels/Grid/BrickSource.h"

namespace isoindex
{

/// What scans have found out about the values: the ranges of the segments of each row of bricks. A
/// row that has none is read in full.
using ScanRanges = std::vector<std::vector<ValueRange>>;

class FullScan final : public BrickSource
{
public:
  /// With its halo such a brick is one word wide, and a row of them fits in a core's cache.
  static constexpr Index3 defaultBrick{61, 16, 16};

  /// The views must cover the whole grid, from index zero.
  FullScan(const Index3& dimensions, GridFields fields, std::size_t isovalueCount,
           const Index3& brick = defaultBrick);

  /// Uses the ranges, and adds those that are missing. They must be of these values and bricks.
  void useRanges(ScanRanges& ranges);

  const BrickGrid& grid() const override { return grid_; }
  std::size_t batchCount() const override;
  BrickBatch load(std::size_t batch) override;

private:
  GridFields fields_;
  std::size_t isovalueCount_;
  BrickGrid grid_;
  std::int64_t batchesPerRow_;
  ScanRanges* ranges_ = nullptr;
  std::vector<bool> wasKnown_; ///< For each row, so that no batch reads ranges that another writes.
};

} // namespace isoindex
