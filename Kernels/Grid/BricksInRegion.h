// Hides the cells of another source's bricks whose bounding box misses a region.
#pragma once

#include "Kernels/Core/Bounds.h"
#include "Kernels/Grid/BrickSource.h"

namespace isoindex
{

class BricksInRegion final : public BrickSource
{
public:
  BricksInRegion(std::unique_ptr<BrickSource> bricks, const ImageGeometry& geometry,
                 const Bounds& region)
      : bricks_(std::move(bricks)), geometry_(geometry), region_(region)
  {
  }

  const BrickGrid& grid() const override { return bricks_->grid(); }
  std::size_t batchCount() const override { return bricks_->batchCount(); }
  BrickBatch load(std::size_t batch) override;
  void skipResidentBins(const ResidentBins& held) override { bricks_->skipResidentBins(held); }

private:
  std::vector<std::uint8_t> sidesOf(const GridFields& fields, const Box& samples) const;

  std::unique_ptr<BrickSource> bricks_;
  ImageGeometry geometry_;
  Bounds region_;
};

} // namespace isoindex
