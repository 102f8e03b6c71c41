#include "Index/Store/DataFile.h"

#include "Index/Store/Error.h"

#include <xxhash.h>

#include <cstring>

namespace isoindex
{

DataFile::DataFile(File file, std::uint64_t size)
    : file_(std::move(file)), size_(size), syncing_(size)
{
  const std::string name = file_.path().filename().string();
  seed_ = XXH3_64bits(name.data(), name.size());
}

void DataFile::require(std::uint64_t offset, std::uint64_t size) const
{
  if (offset > size_ || size > size_ - offset)
    throw CorruptData("it points past the end of " + file_.path().filename().string());
}

std::uint64_t DataFile::checksum(std::uint64_t offset, std::span<const std::byte> content) const
{
  return XXH3_64bits_withSeed(content.data(), content.size(), seed_ + offset);
}

void DataFile::writeChecksum(std::uint64_t offset, std::span<std::byte> piece) const
{
  const std::uint64_t sum = checksum(offset, piece.first(piece.size() - checksumSize));
  std::memcpy(piece.last(checksumSize).data(), &sum, checksumSize);
}

std::span<const std::byte> DataFile::verifyChecksum(std::uint64_t offset,
                                                    std::span<const std::byte> piece) const
{
  if (piece.size() >= checksumSize)
  {
    const auto content = piece.first(piece.size() - checksumSize);
    const std::uint64_t sum = checksum(offset, content);
    if (std::memcmp(piece.last(checksumSize).data(), &sum, checksumSize) == 0)
      return content;
  }
  throw CorruptData("checksum mismatch in " + file_.path().filename().string() + " at byte " +
                    std::to_string(offset));
}

void DataFile::append(std::span<const std::byte> bytes)
{
  if (file_.size() != size_)
    throw Error(file_.path().string() + " was changed by another process while it was written.");
  file_.write(size_, bytes);
  size_ += bytes.size();
  // Start writing back early, so that the final sync has little left to do.
  constexpr std::uint64_t chunk = std::uint64_t{16} << 20;
  for (; size_ - syncing_ >= chunk; syncing_ += chunk)
    file_.startSyncing(syncing_, chunk);
}

} // namespace isoindex
