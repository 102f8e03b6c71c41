// Sequences of records that may be longer than memory. Any number of them share one scratch file.
#pragma once

#include "Readers/Store/File.h"

#include <algorithm>
#include <utility>
#include <vector>

namespace isoindex
{

/// A scratch file in chunks of one size, which are reused. For one thread at a time.
class ScratchSpace
{
public:
  /// Chunks are sized so that a few hundred spools, which buffer one each, stay within `memory`.
  ScratchSpace(File file, std::size_t memory)
      : file_(std::move(file)),
        chunkBytes_(std::clamp<std::size_t>(memory / 512, 4096, std::size_t{256} << 10))
  {
  }

  std::size_t chunkBytes() const { return chunkBytes_; }

  std::uint64_t write(std::span<const std::byte> chunk)
  {
    if (unused_.empty())
      unused_.push_back(std::exchange(end_, end_ + chunkBytes_));
    const std::uint64_t offset = unused_.back();
    unused_.pop_back();
    file_.write(offset, chunk);
    return offset;
  }

  void read(std::uint64_t offset, std::span<std::byte> bytes) const { file_.read(offset, bytes); }
  void release(std::uint64_t offset) { unused_.push_back(offset); }

private:
  File file_;
  std::size_t chunkBytes_;
  std::uint64_t end_ = 0;
  std::vector<std::uint64_t> unused_;
};

/// Written at its end, and then taken from its start. It holds at most two chunks in memory.
template <typename T>
class Spool
{
  static_assert(std::is_trivially_copyable_v<T>);

public:
  explicit Spool(ScratchSpace& space) : space_(&space), perChunk_(space.chunkBytes() / sizeof(T)) {}

  /// All records that were added, taken or not.
  std::uint64_t size() const { return chunks_.size() * perChunk_ + tail_.size(); }

  void add(const T& record)
  {
    tail_.push_back(record);
    if (tail_.size() == perChunk_)
    {
      chunks_.push_back(space_->write(std::as_bytes(std::span(tail_))));
      tail_.clear();
    }
  }

  /// A record that has not been taken.
  T at(std::uint64_t index) const
  {
    if (index / perChunk_ == chunks_.size())
      return tail_[index % perChunk_];
    T record;
    space_->read(chunks_[index / perChunk_] + index % perChunk_ * sizeof(T),
                 std::as_writable_bytes(std::span(&record, 1)));
    return record;
  }

  /// The next record, valid until the next call, or null. Its disk space is given back.
  const T* take()
  {
    if (taken_ == size())
      return nullptr;
    const std::uint64_t chunk = taken_ / perChunk_;
    const std::size_t slot = taken_++ % perChunk_;
    if (chunk == chunks_.size())
      return &tail_[slot];
    if (slot == 0)
    {
      head_.resize(perChunk_);
      space_->read(chunks_[chunk], std::as_writable_bytes(std::span(head_)));
      space_->release(chunks_[chunk]);
    }
    return &head_[slot];
  }

  /// Takes all records and leaves the spool as new.
  template <typename Function>
  void drain(Function&& function)
  {
    while (const T* record = take())
      function(*record);
    *this = Spool(*space_);
  }

private:
  ScratchSpace* space_;
  std::size_t perChunk_;
  std::vector<std::uint64_t> chunks_;
  std::vector<T> tail_;
  std::vector<T> head_;
  std::uint64_t taken_ = 0;
};

} // namespace isoindex
