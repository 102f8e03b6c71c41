// Replaces the contoured field of another source's patches by the distance from a plane.
#pragma once

#include "Kernels/Core/Plane.h"
#include "Kernels/Mesh/PatchSource.h"

namespace isoindex
{

/// The other source need not set `MeshPatch::values`.
class PatchesOfPlane final : public PatchSource
{
public:
  PatchesOfPlane(std::unique_ptr<PatchSource> patches, const Plane& plane)
      : patches_(std::move(patches)), plane_(plane)
  {
    if (const MeshPatch* whole = patches_->commonPoints())
      commonDistances_ = setDistances(common_.emplace(*whole));
  }

  std::size_t batchCount() const override { return patches_->batchCount(); }
  const MeshPatch* commonPoints() const override { return common_ ? &*common_ : nullptr; }

  PatchBatch load(std::size_t batch) override
  {
    PatchBatch result = patches_->load(batch);
    for (MeshPatch& patch : result.patches)
      if (common_)
        patch.values = common_->values;
      else
        result.storage.push_back(setDistances(patch));
    return result;
  }

private:
  /// Returns the owner of the values.
  std::shared_ptr<const void> setDistances(MeshPatch& patch) const
  {
    const auto values = std::make_shared<std::vector<double>>(patch.pointCount);
    for (std::int64_t point = 0; point < patch.pointCount; ++point)
      (*values)[point] = plane_.distance(patch.position(point));
    patch.values = {ScalarType::Float64, values->data()};
    return values;
  }

  std::unique_ptr<PatchSource> patches_;
  Plane plane_;
  std::optional<MeshPatch> common_;
  std::shared_ptr<const void> commonDistances_;
};

} // namespace isoindex
