// A cache of decoded blocks, and of the still encoded bins of tiled blocks, limited in bytes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <span>
#include <unordered_map>
#include <vector>

namespace isoindex
{

struct Block
{
  std::shared_ptr<const std::byte> samples;
  std::size_t bytes = 0;
};

/// Blocks are packed into chunks of 2 MiB, and are evicted a chunk at a time. The least recently
/// used chunk goes first, but never one that the current query has used. Otherwise a query larger
/// than the cache would evict its own first blocks, and the next query would find nothing.
class BlockCache
{
public:
  struct Key
  {
    std::uint32_t file = 0;
    std::uint64_t offset = 0;
    bool operator==(const Key&) const = default;
  };

  BlockCache();
  BlockCache(const BlockCache&) = delete;
  BlockCache& operator=(const BlockCache&) = delete;
  ~BlockCache();

  /// Neither may be called while a query runs.
  void setCapacity(std::size_t bytes);
  void startQuery();

  std::size_t bytesHeld() const;

  /// Whether the current query has produced a block that did not fit.
  bool isFull() const;

  /// Returns an empty block on a miss.
  Block find(const Key& key);

  /// Creates a block, whose samples `fill` writes. It is cached if there is room and `fill` does
  /// not throw.
  Block make(const Key& key, std::size_t bytes, const std::function<void(std::byte*)>& fill);

  /// A numbered part of a block, such as a bin, which can be cached without the other parts.
  struct Piece
  {
    std::uint32_t number = 0;
    std::uint32_t start = 0;
    std::uint32_t bytes = 0;
    const std::byte* data = nullptr;
  };

  /// Sets `data` for the pieces that are cached, and adds the owners of that memory to `storage`.
  void findPieces(const Key& block, std::span<Piece> pieces,
                  std::vector<std::shared_ptr<const void>>& storage);

  /// Like `make`, for consecutive pieces. `fill` writes all of them at once.
  std::shared_ptr<const void> makePieces(const Key& block, std::span<Piece> pieces,
                                         const std::function<void(std::byte*)>& fill);

  /// Pre-faults memory for the next query: as much as the last one took, within the capacity. Page
  /// faults cost more than decoding, so call this in the idle time between queries.
  bool wantsSpareChunk() const;
  void addSpareChunk();

private:
  struct Chunk;
  struct Entry
  {
    Chunk* chunk = nullptr;
    std::uint32_t start = 0;
    std::uint32_t bytes = 0;
  };

  struct Entries
  {
    std::vector<Entry> byPiece;
    std::size_t held = 0;
  };

  struct KeyHash
  {
    std::size_t operator()(const Key& key) const noexcept { return key.offset + key.file; }
  };
  using Chunks = std::vector<std::unique_ptr<Chunk>>;

  Entry reserve(std::size_t bytes, std::size_t blocks);
  bool addChunk(std::size_t size);
  void dropSurplusSpares();
  Chunks::iterator oldest();
  std::unique_ptr<Chunk> drop(Chunks::iterator chunk);

  mutable std::mutex mutex_;
  std::size_t capacity_ = 0;
  std::size_t held_ = 0;
  std::uint64_t query_ = 0;
  bool full_ = false; ///< Stays set for the rest of the query.
  Chunks chunks_;     ///< The last is being filled.
  std::unordered_map<Key, Entries, KeyHash> byKey_;
  std::size_t chunksAdded_ = 0; ///< By the current query.
  std::vector<std::shared_ptr<std::byte>> spares_;
};

} // namespace isoindex
