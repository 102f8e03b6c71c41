// A `BrickSource` for some bricks of a grid in memory. It copies no samples.
#pragma once

#include "Kernels/Grid/BrickSource.h"

#include <numeric>

namespace isoindex
{

class ChosenBricks final : public BrickSource
{
public:
  /// `fields` must cover the bricks and their halos. Bricks that follow each other along x, and in
  /// the list, share a batch.
  ChosenBricks(const BrickGrid& grid, std::span<const Index3> bricks, GridFields fields,
               std::size_t isovalueCount)
      : grid_(grid), fields_(std::move(fields)), isovalues_(isovalueCount)
  {
    constexpr std::int64_t longestRow = 12;
    std::iota(isovalues_.begin(), isovalues_.end(), 0);
    Index3 next{};
    for (const Index3& brick : bricks)
    {
      if (rows_.empty() || brick != next || rows_.back().second == longestRow)
        rows_.emplace_back(brick, 0);
      ++rows_.back().second;
      next = {brick[0] + 1, brick[1], brick[2]};
    }
  }

  const BrickGrid& grid() const override { return grid_; }
  std::size_t batchCount() const override { return rows_.size(); }

  BrickBatch load(std::size_t batch) override
  {
    return {{{rows_[batch].first, rows_[batch].second, fields_, isovalues_}}, {}};
  }

private:
  BrickGrid grid_;
  GridFields fields_;
  std::vector<std::uint32_t> isovalues_;
  std::vector<std::pair<Index3, std::int64_t>> rows_; ///< The first brick of each, and the count.
};

} // namespace isoindex
