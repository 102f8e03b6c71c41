// An open file, read and written by position. Nothing is mapped: a mapped file that shrinks kills
// the process.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>

namespace isoindex
{

/// Every failure is an `Error` that names the file.
class File
{
public:
  /// Refuses anything but a regular file, because opening a pipe could block for ever.
  static File openToRead(const std::filesystem::path& path);
  static File createNew(const std::filesystem::path& path);
  static std::optional<File> createUnlessPresent(const std::filesystem::path& path);
  static File openToWrite(const std::filesystem::path& path);
  static void syncDirectory(const std::filesystem::path& path);

  File(File&& other) noexcept;
  File& operator=(File&& other) noexcept;
  File(const File&) = delete;
  File& operator=(const File&) = delete;
  ~File();

  const std::filesystem::path& path() const { return path_; }
  std::uint64_t size() const;

  /// Throws CorruptData if the file ends early.
  void read(std::uint64_t offset, std::span<std::byte> bytes) const;
  void write(std::uint64_t offset, std::span<const std::byte> bytes) const;
  void sync() const;
  void truncate(std::uint64_t size) const;

  /// Hints, which return at once: start reading these bytes, or start writing them to the disk.
  void startReading(std::uint64_t offset, std::uint64_t size) const;
  void startSyncing(std::uint64_t offset, std::uint64_t size) const;

  /// Sets the modification time to now.
  void touch() const noexcept;

  /// Takes a kernel lock until the file is closed. False if another process holds one.
  bool tryLock() const;

private:
  File() = default;
  File(std::filesystem::path path, int flags, const char* action);
  [[noreturn]] void fail(const std::string& action) const;

  std::filesystem::path path_;
  int descriptor_ = -1;
};

} // namespace isoindex
