// Hides the cells of another source's patches whose bounding box misses a region.
#pragma once

#include "Kernels/Core/Bounds.h"
#include "Kernels/Mesh/PatchSource.h"

namespace isoindex
{

class PatchesInRegion final : public PatchSource
{
public:
  PatchesInRegion(std::unique_ptr<PatchSource> patches, const Bounds& region)
      : patches_(std::move(patches)), region_(region)
  {
    if (const MeshPatch* whole = patches_->commonPoints())
      commonSides_ = sidesOf(*whole);
  }

  std::size_t batchCount() const override { return patches_->batchCount(); }
  const MeshPatch* commonPoints() const override { return patches_->commonPoints(); }

  PatchBatch load(std::size_t batch) override
  {
    PatchBatch result = patches_->load(batch);
    for (MeshPatch& patch : result.patches)
      hideOutside(patch, commonSides_.empty() ? std::span<const std::uint8_t>(sidesOf(patch))
                                              : commonSides_);
    return result;
  }

private:
  std::vector<std::uint8_t> sidesOf(const MeshPatch& patch) const
  {
    std::vector<std::uint8_t> sides(patch.pointCount);
    for (std::int64_t point = 0; point < patch.pointCount; ++point)
      sides[point] = region_.sidesOf(patch.position(point));
    return sides;
  }

  static void hideOutside(MeshPatch& patch, std::span<const std::uint8_t> sides)
  {
    const auto ghostFlags = std::make_shared<std::vector<std::uint8_t>>(patch.cells.count());
    forEachCell(patch.cells, patch.pointCount,
                [&](std::int64_t cell, const CellShape& shape, const auto* ids)
                {
                  unsigned joined = 0;
                  for (const auto node : std::span(ids, shape.points))
                    joined |= sides[node];
                  (*ghostFlags)[cell] = joined == Bounds::allSides ? patch.cells.ghostFlagsOf(cell)
                                                                   : ghostFlag::hidden;
                });
    patch.cells.ghostFlags = ghostFlags->data();
    patch.cells.storage.push_back(ghostFlags);
  }

  std::unique_ptr<PatchSource> patches_;
  Bounds region_;
  std::vector<std::uint8_t> commonSides_;
};

} // namespace isoindex
