// Keeps the values of each AMR brick in a scratch file. Boxes arrive in any order, and a brick's
// block can be made only once all its neighbours are known.
#pragma once

#include "Index/Store/File.h"
#include "Kernels/Amr/Neighbourhood.h"

#include <list>
#include <map>
#include <mutex>

namespace isoindex
{

class BrickStore
{
public:
  /// The hierarchy must outlive it. `memory` limits the cache of bricks.
  BrickStore(const AmrHierarchy& hierarchy, File scratch, std::size_t memory);

  /// Channels are numbered from zero, and must first be added in that order. `values` covers the
  /// box.
  void add(std::size_t channel, bool atPoints, std::size_t box, const GridView& values);

  /// Thread-safe, once all boxes have been added.
  BrickValues valuesOf(std::size_t channel)
  {
    return [this, channel](std::uint32_t brick) { return read(channel, brick); };
  }

private:
  struct Layer
  {
    ScalarType type;
    bool atPoints;
    std::uint64_t start;
  };

  using Key = std::pair<std::size_t, std::uint32_t>;
  using Bytes = std::shared_ptr<const std::vector<std::byte>>;

  Box extentOf(const Layer& layer, std::uint32_t brick) const;
  std::uint64_t offsetOf(const Layer& layer, std::size_t brick) const;
  OwnedView read(std::size_t channel, std::uint32_t brick);

  const AmrHierarchy& hierarchy_;
  File file_;
  std::size_t memory_;
  std::vector<std::vector<std::uint32_t>> bricksByBox_;
  std::array<std::vector<std::uint64_t>, 2>
      before_; ///< The cells, and the nodes, before each brick.
  std::vector<Layer> layers_;

  std::mutex mutex_;
  std::list<std::pair<Key, Bytes>> recent_; ///< The most recently used first.
  std::map<Key, decltype(recent_)::iterator> cached_;
  std::size_t bytesHeld_ = 0;
};

} // namespace isoindex
