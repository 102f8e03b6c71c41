// Decoded blocks and the stored bins of tiled ones, kept from one query to the next within a limit
// of bytes.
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

/// Blocks are packed into chunks of 2 MiB, and leave a chunk at a time. The least recently
/// used chunk goes first, but never one that the current query has used: a query larger than the
/// cache would otherwise push out its own start, and the next would find nothing.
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

  /// Neither of these while a query runs.
  void setCapacity(std::size_t bytes);
  void startQuery();

  std::size_t bytesHeld() const;

  /// Whether this query has made a block that could not be kept.
  bool isFull() const;

  /// Without samples if it is not held.
  Block find(const Key& key);

  /// A new block whose samples `fill` writes. It is kept if there is room and `fill` returns.
  Block make(const Key& key, std::size_t bytes, const std::function<void(std::byte*)>& fill);

  /// One of the numbered pieces of a block, which may be held without the others.
  struct Piece
  {
    std::uint32_t number = 0;
    std::uint32_t start = 0;
    std::uint32_t bytes = 0;
    const std::byte* data = nullptr;
  };

  /// Sets the data of those that it holds, and adds what keeps that alive to `storage`.
  void findPieces(const Key& block, std::span<Piece> pieces,
                  std::vector<std::shared_ptr<const void>>& storage);

  /// As `make`, for pieces that follow each other. `fill` writes all of them at once.
  std::shared_ptr<const void> makePieces(const Key& block, std::span<Piece> pieces,
                                         const std::function<void(std::byte*)>& fill);

  /// Gets memory ready for the next query: as much as this one took, within the capacity. Fresh
  /// pages cost more than decoding into them, so this is for the time between queries.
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
  bool full_ = false; ///< For the rest of this query.
  Chunks chunks_;     ///< The last is being filled.
  std::unordered_map<Key, Entries, KeyHash> byKey_;
  std::size_t chunksAdded_ = 0; ///< By this query.
  std::vector<std::shared_ptr<std::byte>> spares_;
};

} // namespace isoindex
