// Replaces the contoured field of another source's bricks by the distance from a plane.
#pragma once

#include "Kernels/Core/Plane.h"
#include "Kernels/Grid/BrickSource.h"

namespace isoindex
{

/// The other source need not set `GridFields::values`.
class BricksOfPlane final : public BrickSource
{
public:
  BricksOfPlane(std::unique_ptr<BrickSource> bricks, const ImageGeometry& geometry,
                const Plane& plane)
      : bricks_(std::move(bricks)), geometry_(geometry), plane_(plane)
  {
  }

  const BrickGrid& grid() const override { return bricks_->grid(); }
  std::size_t batchCount() const override { return bricks_->batchCount(); }
  BrickBatch load(std::size_t batch) override;

private:
  OwnedView distances(const GridFields& fields, const Box& samples) const;
  OwnedView distancesAlongAxes(const GridFields& fields, const Box& samples) const;

  std::unique_ptr<BrickSource> bricks_;
  ImageGeometry geometry_;
  Plane plane_;
};

} // namespace isoindex
