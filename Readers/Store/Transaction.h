// Writes an index into a directory so that it holds either the index before or the new one, whole.
#pragma once

#include "Readers/Store/Manifest.h"

#include <deque>

namespace isoindex
{

/// New files get new names beside the old ones, and renaming the manifest switches over. Without
/// `commit`, the destructor takes the new files away again. Everything here throws Error.
class Transaction
{
public:
  /// Refuses a path that holds anything but an index, a build's leftovers or nothing, and an index
  /// that another writer holds.
  explicit Transaction(const std::filesystem::path& path);
  Transaction(const Transaction&) = delete;
  Transaction& operator=(const Transaction&) = delete;
  ~Transaction();

  const std::filesystem::path& directory() const { return directory_; }

  struct NumberedFile
  {
    DataFile& file;
    std::uint32_t number;
  };
  /// `kind` is one of `taggedKinds`.
  NumberedFile addFile(std::string_view kind);

  /// A file without a name, on the index's file system: the system's temporary folder may be small.
  File scratchFile();

  /// Fills in the manifest's list of files.
  void commit(Manifest manifest);

private:
  void claimDirectory();
  void removeLeftovers();
  void removeTaggedExcept(const std::vector<FileRecord>& kept) const;
  void rollBack() noexcept;

  std::filesystem::path directory_;
  bool madeDirectory_ = false;
  std::optional<File> lock_;
  std::deque<DataFile> files_;
  std::vector<std::filesystem::path> uncommitted_;
};

} // namespace isoindex
