// Presents the leaf cells of AMR data as a mesh of voxels or pixels, for slices and for extraction.
#pragma once

#include "Kernels/Amr/AmrSource.h"
#include "Kernels/Core/Plane.h"
#include "Kernels/Mesh/PatchSource.h"

namespace isoindex
{

/// The slices that cells must meet.
struct SlicePlanes
{
  Plane plane;
  std::vector<double> offsets;
};

/// Coordinates are Float64. Bricks share their nodes, unless the finest level has more than 2^46.
class LeafPatches final : public PatchSource
{
public:
  /// With `slices`, the source has no values, and cells that are far from the planes are left out.
  LeafPatches(std::unique_ptr<AmrSource> source, bool valuesAtCells,
              std::optional<SlicePlanes> slices = {})
      : source_(std::move(source)), valuesAtCells_(valuesAtCells), slices_(std::move(slices))
  {
  }

  std::size_t batchCount() const override { return source_->batchCount(); }
  PatchBatch load(std::size_t batch) override;

private:
  std::vector<Index3> chooseCells(const AmrBlocks& blocks) const;
  void addPatch(const AmrBlocks& blocks, PatchBatch& result) const;

  std::unique_ptr<AmrSource> source_;
  bool valuesAtCells_;
  std::optional<SlicePlanes> slices_;
};

} // namespace isoindex
