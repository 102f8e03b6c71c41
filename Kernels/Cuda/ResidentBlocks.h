// The tiled meta-cells that stay in a device's memory from one query to the next.
#pragma once

#include "Kernels/Grid/Tiles.h"

#include <map>
#include <memory>
#include <mutex>
#include <utility>

namespace isoindex
{

/// Thread-safe.
class ResidentBlocks
{
public:
  struct Block
  {
    std::shared_ptr<std::byte> memory; ///< The array of samples, and then each tile's bin.
    std::size_t bytes = 0;
    std::bitset<mostBins> held{};
    std::uint64_t query = 0;
  };

  using Allocate = std::function<std::shared_ptr<std::byte>(std::size_t)>;

  void startQuery(std::size_t capacity, Allocate allocate)
  {
    const std::lock_guard lock(mutex_);
    ++query_;
    capacity_ = capacity;
    allocate_ = std::move(allocate);
    isFull_ = false;
    // An aborted query may have recorded bins as resident without copying them.
    if (std::exchange(isInQuery_, true))
    {
      blocks_.clear();
      bytes_ = 0;
    }
  }

  void finishQuery() { isInQuery_ = false; }

  /// Returns the block's previous state, and records `added` as resident. The result has no memory
  /// if this query's other blocks leave no room.
  Block use(const TileBins& bins, const std::bitset<mostBins>& added = {})
  {
    const std::lock_guard lock(mutex_);
    auto found = blocks_.find(bins.block);
    if (found == blocks_.end())
    {
      const std::size_t bytes = bins.arrayBytes + product(bins.counts);
      if (!makeRoom(bytes))
        return {};
      found = blocks_.emplace(bins.block, Block{allocate_(bytes), bytes}).first;
      bytes_ += bytes;
    }
    found->second.query = query_;
    Block before = found->second;
    found->second.held |= added;
    return before;
  }

private:
  /// Evicts the least recently used blocks first.
  bool makeRoom(std::size_t bytes)
  {
    while (!isFull_ && bytes_ + bytes > capacity_)
    {
      const auto oldest = std::ranges::min_element(
          blocks_, {}, [](const auto& entry) { return entry.second.query; });
      isFull_ = oldest == blocks_.end() || oldest->second.query == query_;
      if (isFull_)
        break;
      bytes_ -= oldest->second.bytes;
      blocks_.erase(oldest);
    }
    return !isFull_;
  }

  std::mutex mutex_;
  std::map<decltype(TileBins::block), Block> blocks_;
  Allocate allocate_;
  std::size_t capacity_ = 0;
  std::size_t bytes_ = 0;
  std::uint64_t query_ = 0;
  bool isFull_ = false;
  bool isInQuery_ = false;
};

} // namespace isoindex
