// Decoded blocks, kept from one query to the next within a limit of bytes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <list>
#include <memory>
#include <mutex>
#include <unordered_map>

namespace isoindex
{

struct Block
{
  std::shared_ptr<const std::byte[]> samples;
  std::size_t bytes = 0;
};

/// The least recently used block goes first, but never one that the current query has used: a query
/// larger than the cache would otherwise push out its own start, and the next would find nothing.
class BlockCache
{
public:
  struct Key
  {
    std::uint32_t file = 0;
    std::uint64_t offset = 0;
    bool operator==(const Key&) const = default;
  };

  void setCapacity(std::size_t bytes);
  std::size_t bytesHeld() const;

  void startQuery();

  /// Without samples if it is not held.
  Block find(const Key& key);

  /// Keeps the block if there is room.
  void offer(const Key& key, const Block& block);

private:
  struct Entry
  {
    Key key;
    Block block;
    std::uint64_t query = 0;
  };
  struct KeyHash
  {
    std::size_t operator()(const Key& key) const noexcept { return key.offset + key.file; }
  };

  void dropOldest();

  mutable std::mutex mutex_;
  std::size_t capacity_ = 0;
  std::size_t held_ = 0;
  std::uint64_t query_ = 0;
  std::list<Entry> byAge_; ///< The oldest first.
  std::unordered_map<Key, std::list<Entry>::iterator, KeyHash> byKey_;
};

} // namespace isoindex
