// Writes an index into a directory so that it holds either the index before or the new one, whole.
#pragma once

#include "Index/Store/Manifest.h"
#include "Index/Store/WriterLock.h"

#include <deque>
#include <map>

namespace isoindex
{

/// A new index gets new files beside the old ones, and added steps go behind the ends that the
/// manifest knows. Renaming the manifest switches over. The destructor takes away whatever came
/// after the last checkpoint or commit. Everything here throws Error.
class Transaction
{
public:
  /// Refuses a path that holds anything but an index, a build's leftovers or nothing, and an index
  /// that another writer holds. With `append`, it goes on from the checkpoint or else the manifest.
  Transaction(const std::filesystem::path& path, bool append);
  Transaction(const Transaction&) = delete;
  Transaction& operator=(const Transaction&) = delete;
  ~Transaction();

  const std::filesystem::path& directory() const { return directory_; }

  /// What the writer goes on from. Without steps if it starts anew.
  const Manifest& base() const { return base_; }

  struct NumberedFile
  {
    DataFile& file;
    std::uint32_t number;

    PageWriter region() const { return {file, number}; }
  };
  /// The base's file of that kind, or else a new one. Ask for the draft last: a commit drops it.
  /// `skipped` files of that kind come before it, and must exist.
  NumberedFile fileFor(std::string_view kind, int skipped = 0);

  const DataFile& file(std::uint32_t number) const { return files_.at(number); }
  PageReader pages(const PageRegion& region) const { return {file(region.file), region}; }

  /// The files as they are now.
  std::vector<FileRecord> records() const;

  /// These fill in the manifest's list of files. Readers do not see a checkpoint.
  void checkpoint(Manifest& manifest);
  void commit(Manifest& manifest);

private:
  void claimDirectory();
  void openBase();
  void removeLeftovers();
  void requireIntact(const std::vector<FileRecord>& files) const;
  void addFile(File file, std::uint64_t size);
  void removeTaggedExcept(const std::vector<FileRecord>& kept) const;
  void rename(const std::filesystem::path& from, std::string_view name) const;
  void rollBack() noexcept;

  std::filesystem::path directory_;
  bool madeDirectory_ = false;
  std::optional<WriterLock> lock_;
  Manifest base_;
  std::deque<DataFile> files_;
  std::map<std::string, std::vector<std::uint32_t>, std::less<>> numbersByKind_;
  std::vector<FileRecord> saved_; ///< The first of `files_`, as a manifest on the disk has them.
  std::filesystem::path unsavedManifest_;
};

/// A file without a name, on the index's file system: the system's temporary folder may be small.
File scratchFileIn(const std::filesystem::path& directory);

} // namespace isoindex
