// Copies whole boxes of AMR data from the index into memory.
#pragma once

#include "Index/Store/Fetch.h"

namespace isoindex
{

/// All members throw Error.
class AmrBoxReader
{
public:
  AmrBoxReader(Store& store, std::size_t step, const Grid& grid)
      : store_(store), step_(step), grid_(grid), hierarchy_(store.hierarchy(grid)),
        bricks_(hierarchy_->bricksByBox())
  {
  }

  const std::shared_ptr<const AmrHierarchy>& hierarchy() const { return hierarchy_; }

  /// The cells or nodes that the channel has in a box, in the indices of its level.
  Box extentOf(const ChannelToFetch& channel, std::size_t box) const;

  /// `out` must be writable and cover that extent. Any thread may call it.
  void read(const ChannelToFetch& channel, std::size_t box, const GridView& out);

  std::size_t brickCount(std::size_t box) const { return bricks_[box].size(); }
  std::uint64_t bytesRead() const { return bytesRead_; }

private:
  Store& store_;
  std::size_t step_;
  const Grid& grid_;
  std::shared_ptr<const AmrHierarchy> hierarchy_;
  std::vector<std::vector<std::uint32_t>> bricks_; ///< By box.
  std::atomic<std::uint64_t> bytesRead_ = 0;
};

} // namespace isoindex
