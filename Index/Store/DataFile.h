// A file of checksummed pieces. A piece is a block of values or a page, and ends in its checksum.
#pragma once

#include "Index/Store/File.h"

#include <bit>

namespace isoindex
{

static_assert(std::endian::native == std::endian::little, "the format is little-endian");

class DataFile
{
public:
  static constexpr std::size_t checksumSize = 8;

  /// `size` is the number of bytes that belong to the index.
  DataFile(File file, std::uint64_t size);

  const File& file() const { return file_; }
  std::uint64_t size() const { return size_; }

  /// Throws CorruptData unless the bytes lie within `size()`.
  void require(std::uint64_t offset, std::uint64_t size) const;

  /// Fills in the last `checksumSize` bytes of a piece that will be written at `offset`. The
  /// checksum covers the file's name and the offset too, so a piece from elsewhere does not pass.
  void writeChecksum(std::uint64_t offset, std::span<std::byte> piece) const;

  /// Returns the piece without its checksum. Throws CorruptData if that does not match.
  std::span<const std::byte> verifyChecksum(std::uint64_t offset,
                                            std::span<const std::byte> piece) const;

  /// Throws Error if another writer has changed the file's size.
  void append(std::span<const std::byte> bytes);

  /// Records the new size of a file that another rank has appended to.
  void grewTo(std::uint64_t size) { syncing_ = size_ = size; }

private:
  std::uint64_t checksum(std::uint64_t offset, std::span<const std::byte> content) const;

  File file_;
  std::uint64_t size_;
  std::uint64_t syncing_;
  std::uint64_t seed_ = 0;
};

} // namespace isoindex
