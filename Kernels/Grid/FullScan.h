// Serves every brick of a grid that is in memory, without copying a sample.
#pragma once

#include "Kernels/Grid/BrickSource.h"

namespace isoindex
{

class FullScan final : public BrickSource
{
public:
  /// With its halo such a brick is one word wide, and a row of them fits in a core's cache.
  static constexpr Index3 defaultBrick{61, 16, 16};

  /// The views must cover the whole grid, from index zero.
  FullScan(const Index3& dimensions, GridFields fields, std::size_t isovalueCount,
           const Index3& brick = defaultBrick);

  const BrickGrid& grid() const override { return grid_; }
  std::size_t batchCount() const override;
  BrickBatch load(std::size_t batch) override;

private:
  GridFields fields_;
  std::size_t isovalueCount_;
  BrickGrid grid_;
  std::int64_t batchesPerRow_;
};

} // namespace isoindex
