// Serves the meta-cells that a search found to the grid kernel, as they come from the store.
#pragma once

#include "Kernels/Grid/BrickSource.h"
#include "Readers/Store/Fetch.h"

namespace isoindex
{

class ActiveMetaCells final : public BrickSource
{
public:
  /// The fetch's channels are the contoured one, the carried ones and then, if `withHidden`, the
  /// mask. `activeByIsovalue` holds ascending ids. Both must outlive this.
  ActiveMetaCells(Fetch& fetch, const BrickGrid& grid, std::size_t bytesPerSample, bool withHidden,
                  std::span<const std::vector<MetaCellId>> activeByIsovalue);

  const BrickGrid& grid() const override { return grid_; }
  std::size_t batchCount() const override { return (fetch_.size() + perBatch_ - 1) / perBatch_; }

  /// Throws Error and Damage.
  BrickBatch load(std::size_t batch) override;

private:
  std::size_t startOf(std::size_t batch) const
  {
    return std::min(batch * perBatch_, fetch_.size());
  }

  Fetch& fetch_;
  BrickGrid grid_;
  bool withHidden_;
  std::span<const std::vector<MetaCellId>> activeByIsovalue_;
  std::size_t perBatch_ = 1;
};

} // namespace isoindex
