#include "Index/Store/BlockCache.h"

#include "Kernels/Core/HugePages.h"

#include <algorithm>
#include <utility>

namespace isoindex
{
namespace
{

constexpr std::size_t cacheLine = 64;

/// The bookkeeping bytes for one block.
constexpr std::size_t bookkeeping = 128;

constexpr std::size_t mostSpares = 32;

/// A sixteenth of a chunk is reserved for bookkeeping, which limits the number of small blocks.
constexpr std::size_t costOfChunk(std::size_t size)
{
  return size + size / 16;
}

std::shared_ptr<std::byte> mapChunk(std::size_t size)
{
  std::shared_ptr<std::byte> chunk(mapAligned(size),
                                   [size](std::byte* memory) { munmap(memory, size); });
  madvise(chunk.get(), size, MADV_HUGEPAGE);
  return chunk;
}

} // namespace

struct BlockCache::Chunk
{
  std::shared_ptr<std::byte> memory;
  std::size_t size = 0;
  std::size_t used = 0;
  std::size_t blocks = 0;
  std::uint64_t query = 0;
  std::vector<std::pair<Key, std::uint32_t>> keys; ///< With the piece's number.

  std::size_t cost() const { return costOfChunk(size); }
  bool hasRoom(std::size_t bytes) const
  {
    return used + bytes <= size && blocks < size / 16 / bookkeeping;
  }
};

BlockCache::BlockCache() = default;
BlockCache::~BlockCache() = default;

void BlockCache::setCapacity(std::size_t bytes)
{
  const std::lock_guard lock(mutex_);
  capacity_ = bytes;
  while (held_ > capacity_)
    drop(oldest());
  dropSurplusSpares();
}

void BlockCache::startQuery()
{
  const std::lock_guard lock(mutex_);
  ++query_;
  chunksAdded_ = 0;
  full_ = false;
}

std::size_t BlockCache::bytesHeld() const
{
  const std::lock_guard lock(mutex_);
  return held_;
}

bool BlockCache::isFull() const
{
  const std::lock_guard lock(mutex_);
  return full_;
}

Block BlockCache::find(const Key& key)
{
  const std::lock_guard lock(mutex_);
  const auto found = byKey_.find(key);
  if (found == byKey_.end() || found->second.byPiece.front().chunk == nullptr)
    return {};
  const Entry& entry = found->second.byPiece.front();
  entry.chunk->query = query_;
  return {{entry.chunk->memory, entry.chunk->memory.get() + entry.start}, entry.bytes};
}

void BlockCache::findPieces(const Key& block, std::span<Piece> pieces,
                            std::vector<std::shared_ptr<const void>>& storage)
{
  const std::lock_guard lock(mutex_);
  const auto found = byKey_.find(block);
  if (found == byKey_.end())
    return;
  const std::vector<Entry>& entries = found->second.byPiece;
  const Chunk* last = nullptr;
  for (Piece& piece : pieces)
  {
    if (piece.number >= entries.size() || entries[piece.number].chunk == nullptr ||
        entries[piece.number].bytes != piece.bytes)
      continue;
    Chunk* const chunk = entries[piece.number].chunk;
    piece.data = chunk->memory.get() + entries[piece.number].start;
    chunk->query = query_;
    if (std::exchange(last, chunk) != chunk)
      storage.push_back(chunk->memory);
  }
}

std::shared_ptr<const void> BlockCache::makePieces(const Key& block, std::span<Piece> pieces,
                                                   const std::function<void(std::byte*)>& fill)
{
  const std::size_t first = pieces.front().start;
  const std::size_t bytes = pieces.back().start + pieces.back().bytes - first;
  const Entry entry = reserve(bytes, pieces.size());
  std::shared_ptr<std::byte[]> own;
  if (entry.chunk == nullptr)
    own = std::shared_ptr<std::byte[]>(std::make_unique_for_overwrite<std::byte[]>(bytes));
  std::byte* const data = own ? own.get() : entry.chunk->memory.get() + entry.start;
  fill(data);
  for (Piece& piece : pieces)
    piece.data = data + (piece.start - first);
  if (own)
    return own;

  const std::lock_guard lock(mutex_);
  Entries& entries = byKey_[block];
  entries.byPiece.resize(std::max<std::size_t>(entries.byPiece.size(), pieces.back().number + 1));
  for (const Piece& piece : pieces)
    if (Entry& held = entries.byPiece[piece.number]; held.chunk == nullptr)
    {
      entry.chunk->keys.emplace_back(block, piece.number);
      held = {entry.chunk, static_cast<std::uint32_t>(entry.start + piece.start - first),
              piece.bytes};
      ++entries.held;
    }
  return entry.chunk->memory;
}

Block BlockCache::make(const Key& key, std::size_t bytes,
                       const std::function<void(std::byte*)>& fill)
{
  Piece whole{0, 0, static_cast<std::uint32_t>(bytes)};
  const std::shared_ptr<const void> memory = makePieces(key, {&whole, 1}, fill);
  return {{memory, whole.data}, bytes};
}

BlockCache::Entry BlockCache::reserve(std::size_t bytes, std::size_t blocks)
{
  const std::lock_guard lock(mutex_);
  const std::size_t size = roundUp(bytes, cacheLine);
  if (chunks_.empty() || !chunks_.back()->hasRoom(size))
  {
    // A large block gets a chunk to itself, so that little of any chunk stays empty.
    full_ = full_ || !addChunk(roundUp(size, size > hugePage / 8 ? hugePage / 32 : hugePage));
    if (full_)
      return {};
  }
  Chunk& chunk = *chunks_.back();
  chunk.query = query_;
  chunk.used += size;
  chunk.blocks += blocks;
  return {&chunk, static_cast<std::uint32_t>(chunk.used - size), static_cast<std::uint32_t>(bytes)};
}

bool BlockCache::addChunk(std::size_t size)
{
  auto chunk = std::make_unique<Chunk>();
  chunk->size = size;
  while (held_ + chunk->cost() > capacity_)
  {
    const auto victim = oldest();
    if (victim == chunks_.end() || (*victim)->query == query_)
      return false;
    // Reuse the evicted chunk's memory if nothing else refers to it, which avoids page faults.
    if (const auto dropped = drop(victim);
        dropped->size == size && dropped->memory.use_count() == 1)
      chunk->memory = dropped->memory;
  }
  if (!chunk->memory && size == hugePage && !spares_.empty())
  {
    chunk->memory = std::move(spares_.back());
    spares_.pop_back();
  }
  if (!chunk->memory)
    chunk->memory = mapChunk(size);
  chunks_.push_back(std::move(chunk));
  held_ += chunks_.back()->cost();
  chunksAdded_ += size == hugePage ? 1 : 0;
  dropSurplusSpares();
  return true;
}

bool BlockCache::wantsSpareChunk() const
{
  const std::lock_guard lock(mutex_);
  // One more, because the end of the last chunk may have served this query.
  return chunksAdded_ > 0 && spares_.size() < std::min(chunksAdded_ + 1, mostSpares) &&
         held_ + (spares_.size() + 1) * costOfChunk(hugePage) <= capacity_;
}

void BlockCache::addSpareChunk()
{
  constexpr std::size_t smallestPage = 4096;
  std::shared_ptr<std::byte> memory = mapChunk(hugePage);
  for (std::size_t offset = 0; offset < hugePage; offset += smallestPage)
    memory.get()[offset] = std::byte{0};
  const std::lock_guard lock(mutex_);
  spares_.push_back(std::move(memory));
  dropSurplusSpares();
}

void BlockCache::dropSurplusSpares()
{
  spares_.resize(std::min(spares_.size(), (capacity_ - held_) / costOfChunk(hugePage)));
}

BlockCache::Chunks::iterator BlockCache::oldest()
{
  return std::ranges::min_element(chunks_, {}, &Chunk::query);
}

std::unique_ptr<BlockCache::Chunk> BlockCache::drop(Chunks::iterator chunk)
{
  std::unique_ptr<Chunk> dropped = std::move(*chunk);
  chunks_.erase(chunk);
  for (const auto& [key, piece] : dropped->keys)
  {
    Entries& entries = byKey_.at(key);
    entries.byPiece[piece] = {};
    if (--entries.held == 0)
      byKey_.erase(key);
  }
  held_ -= dropped->cost();
  return dropped;
}

} // namespace isoindex
