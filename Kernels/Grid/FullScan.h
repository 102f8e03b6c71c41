// A `BrickSource` for a whole grid in memory. It copies no samples.
#pragma once

#include "Kernels/Grid/BrickSource.h"

namespace isoindex
{

/// The value ranges that earlier scans have measured, for the segments of each row of bricks. A row
/// without ranges is read in full.
using ScanRanges = std::vector<std::vector<ValueRange>>;

class FullScan final : public BrickSource
{
public:
  /// With its halo such a brick is one word wide, and a row of them fits in a core's cache.
  static constexpr Index3 defaultBrick{61, 16, 16};

  /// The views must cover the whole grid, from index zero.
  FullScan(const Index3& dimensions, GridFields fields, std::size_t isovalueCount,
           const Index3& brick = defaultBrick);

  /// Uses the ranges to skip segments, and fills in those that are missing. They must belong to the
  /// same values and bricks.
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
  std::vector<bool> wasKnown_; ///< Which rows had ranges at the start, so that no batch reads
                               ///< ranges while another writes them.
};

} // namespace isoindex
