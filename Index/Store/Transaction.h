// Updates an index directory atomically: readers see either the old index or the complete new one.
#pragma once

#include "Index/Store/Manifest.h"
#include "Index/Store/WriterLock.h"

#include <deque>
#include <map>

namespace isoindex
{

/// A new index gets new files beside the old ones. Appended steps go after the file sizes that the
/// manifest records. Renaming the manifest commits the change. The destructor removes whatever was
/// written after the last checkpoint or commit. All members throw Error.
class Transaction
{
public:
  /// Refuses a path that holds anything but an index or a build's leftovers, and an index that
  /// another writer has locked. With `append`, it continues from the checkpoint, or else from the
  /// manifest.
  Transaction(const std::filesystem::path& path, bool append);
  Transaction(const Transaction&) = delete;
  Transaction& operator=(const Transaction&) = delete;
  ~Transaction();

  const std::filesystem::path& directory() const { return directory_; }

  /// The manifest that the writer continues from. It has no steps for a new index.
  const Manifest& base() const { return base_; }

  struct NumberedFile
  {
    DataFile& file;
    std::uint32_t number;

    SharedPages* shared = nullptr;

    PageWriter region() const { return {file, number, shared}; }
  };
  /// Returns the base's file of that kind, or creates one. Ask for the draft last, because a commit
  /// deletes it. `skipped` chooses a later file of that kind, and the earlier ones must exist.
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
  std::vector<FileRecord>
      saved_; ///< The leading `files_`, with the sizes that a manifest on disk records.
  std::filesystem::path unsavedManifest_;
};

/// A file without a name, on the index's file system: the system's temporary folder may be small.
File scratchFileIn(const std::filesystem::path& directory);

} // namespace isoindex
