// Presents a structured grid's cells as a mesh. This is used to contour flat grids, to extract
// cells, and to join a grid to other pieces.
#pragma once

#include "Kernels/Grid/BrickSource.h"
#include "Kernels/Mesh/CellFilter.h"
#include "Kernels/Mesh/MeshSource.h"
#include "Kernels/Mesh/PatchSource.h"

namespace isoindex
{

/// Converts another source's bricks to patches of the cells whose values pass a filter. Coordinates
/// are Float64 for an image, and otherwise keep their type.
class BrickPatches final : public PatchSource
{
public:
  /// `axisAligned` cells are voxels or pixels, and others hexahedra or quads.
  BrickPatches(std::unique_ptr<BrickSource> bricks, const ImageGeometry& geometry, bool axisAligned,
               const CellFilter& filter)
      : bricks_(std::move(bricks)), geometry_(geometry), axisAligned_(axisAligned), filter_(filter)
  {
  }

  std::size_t batchCount() const override { return bricks_->batchCount(); }
  PatchBatch load(std::size_t batch) override;

private:
  std::unique_ptr<BrickSource> bricks_;
  ImageGeometry geometry_;
  bool axisAligned_;
  CellFilter filter_;
};

/// The views must cover the whole grid, and outlive the result.
MeshSource gridAsMesh(const ImageGeometry& geometry,
                      const std::optional<GridCoordinates>& coordinates,
                      const std::optional<GridView>& ghostFlags);

} // namespace isoindex
