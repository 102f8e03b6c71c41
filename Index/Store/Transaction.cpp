#include "Index/Store/Transaction.h"

#include "Index/Store/FileNames.h"
#include "Index/Store/ManifestJson.h"
#include "Index/Store/Store.h"

#include <cstdio>
#include <random>
#include <utility>

namespace isoindex
{
namespace fs = std::filesystem;

namespace
{

std::string newName(std::string_view kind)
{
  std::random_device random;
  std::string tag(tagLength, '0');
  for (char& digit : tag)
    digit = "0123456789abcdef"[random() % 16];
  // ParaView 6.1's file dialog reports an error for a number in a name that does not fit an int.
  tag[tagLength / 2] = "abcdef"[random() % 6];
  return taggedName(kind, tag);
}

bool isPresent(const fs::path& path)
{
  std::error_code ignored;
  return fs::symlink_status(path, ignored).type() != fs::file_type::not_found;
}

std::string nameOf(const DataFile& data)
{
  return data.file().path().filename().string();
}

std::vector<std::string> listNames(const fs::path& directory)
{
  std::vector<std::string> names;
  std::error_code error;
  for (fs::directory_iterator entry(directory, error); !error && entry != fs::end(entry);
       entry.increment(error))
    names.push_back(entry->path().filename().string());
  if (error)
    throw Error(directory.string() + " cannot be listed (" + error.message() + ").");
  return names;
}

/// The name that a network file system gives to a file that was deleted while it is open.
bool isDeletedFile(const std::string& name)
{
  return name.starts_with(".nfs") || name.starts_with(".fuse_hidden") ||
         name.starts_with(".__afs") || name.starts_with(".__smb") || name.starts_with(".smbdelete");
}

/// An index with a broken manifest is still recognised by its other files, and may be rebuilt.
bool mayWriteInto(const fs::path& directory)
{
  std::vector<std::string> names = listNames(directory);
  std::erase_if(names, isDeletedFile);
  const auto tagged = std::ranges::count_if(names, isTaggedName);
  const auto checkpoints = tagged > 0 ? std::ranges::count(names, checkpointName) : 0;
  const auto manifests = std::ranges::count(names, manifestName);
  if (manifests == 0)
    return tagged + checkpoints + std::ranges::count(names, lockName) == std::ssize(names);
  try
  {
    return tagged > 0 || claimsToBeManifest(readManifestText(directory / manifestName));
  }
  catch (const CorruptData&)
  {
    return false;
  }
}

} // namespace

Transaction::Transaction(const fs::path& path, bool append) : directory_(indexDirectory(path))
{
  try
  {
    claimDirectory();
    if (append)
      openBase();
    removeLeftovers();
  }
  catch (...)
  {
    rollBack();
    throw;
  }
}

Transaction::~Transaction()
{
  rollBack();
}

void Transaction::claimDirectory()
{
  const std::string name = directory_.string();
  std::error_code error;
  if (fs::exists(directory_, error) && !fs::is_directory(directory_, error))
    throw Error(name + " is a file, not an index, and was left as it is. Choose another name.");
  madeDirectory_ = fs::create_directory(directory_, error);
  if (error)
    throw Error(name + " cannot be created (" + error.message() + ").");
  if (!mayWriteInto(directory_))
    throw Error(name +
                " exists and is not an index, so it was left as it is. Choose another name.");

  lock_.emplace(directory_);
}

/// The lock can be lost, if it is removed by hand or this process is suspended for long.
void Transaction::requireIntact(const std::vector<FileRecord>& files) const
{
  const auto isIntact = [&](const FileRecord& file)
  {
    return isPresent(directory_ / file.name) &&
           File::openToRead(directory_ / file.name).size() == file.size;
  };
  if (!lock_ || !lock_->isHeld() || !std::ranges::all_of(files, isIntact))
    throw Error(directory_.string() + " was changed by another process during the build, which is "
                                      "given up. Run one writer at a time.");
}

void Transaction::addFile(File file, std::uint64_t size)
{
  const std::string name = nameOf(files_.emplace_back(std::move(file), size));
  numbersByKind_[name.substr(0, name.find('-'))].push_back(files_.size() - 1);
}

void Transaction::openBase()
{
  const fs::path path =
      directory_ / (isPresent(directory_ / checkpointName) ? checkpointName : manifestName);
  if (!isPresent(path))
    return;
  const std::string refusal = directory_.string() + " cannot be appended to: ";
  try
  {
    base_ = manifestFromJson(readManifestText(path));
  }
  catch (const CorruptData& corruption)
  {
    throw Error(refusal + path.filename().string() + " is damaged (" + corruption.what() +
                "). Rebuild the index.");
  }
  catch (const ForeignManifest& foreign)
  {
    throw Error(directory_.string() + " " + foreign.what());
  }
  for (const FileRecord& record : base_.files)
  {
    File file = File::openToWrite(directory_ / record.name);
    if (file.size() < record.size)
      throw Error(refusal + record.name + " is cut short. Rebuild the index.");
    // Bytes past the recorded size come from a killed writer, or belong to a hard-linked copy of
    // the index.
    if (std::error_code ignored;
        file.size() > record.size && fs::hard_link_count(file.path(), ignored) > 1)
      throw Error(refusal + "it shares " + record.name +
                  " with another index. Append to a full copy.");
    file.truncate(record.size);
    saved_.push_back(record);
    addFile(std::move(file), record.size);
  }
}

/// Frees the space that a killed build took, before this one needs it.
void Transaction::removeLeftovers()
{
  if (base_.steps.empty() && isPresent(directory_ / checkpointName))
  {
    std::error_code error;
    if (fs::remove(directory_ / checkpointName, error); error)
      throw Error(directory_.string() + ": its checkpoint cannot be removed (" + error.message() +
                  ").");
  }
  try
  {
    std::vector<FileRecord> kept;
    if (isPresent(directory_ / manifestName))
      kept = manifestFromJson(readManifestText(directory_ / manifestName)).files;
    kept.insert(kept.end(), saved_.begin(), saved_.end());
    removeTaggedExcept(kept);
  }
  catch (const std::runtime_error&)
  {
    // The files that this manifest needs are unknown, so all are kept until the commit.
  }
}

void Transaction::removeTaggedExcept(const std::vector<FileRecord>& kept) const
{
  std::error_code ignored;
  for (const std::string& name : listNames(directory_))
    if (isTaggedName(name) && std::ranges::count(kept, name, &FileRecord::name) == 0 && lock_ &&
        lock_->isHeld())
      fs::remove(directory_ / name, ignored);
}

Transaction::NumberedFile Transaction::fileFor(std::string_view kind, int skipped)
{
  const std::vector<std::uint32_t>& numbers = numbersByKind_[std::string(kind)];
  if (std::ssize(numbers) == skipped)
    addFile(File::createNew(directory_ / newName(kind)), 0);
  return {files_[numbers.at(skipped)], numbers.at(skipped)};
}

File scratchFileIn(const fs::path& directory)
{
  File file = File::createNew(directory / newName("scratch"));
  std::error_code ignored;
  fs::remove(file.path(), ignored);
  return file;
}

void Transaction::rename(const fs::path& from, std::string_view name) const
{
  File::syncDirectory(directory_);
  if (std::rename(from.c_str(), (directory_ / name).c_str()) != 0)
    throw Error(directory_.string() + ": the manifest cannot be put in place (" +
                std::generic_category().message(errno) + ").");
}

std::vector<FileRecord> Transaction::records() const
{
  std::vector<FileRecord> list;
  for (const DataFile& data : files_)
    list.push_back({nameOf(data), data.size()});
  return list;
}

void Transaction::checkpoint(Manifest& manifest)
{
  manifest.files = records();
  if (manifest.draftSteps == 0 && manifest.files.back().name.starts_with("draft"))
    manifest.files.pop_back();
  for (std::size_t number = 0; number < manifest.files.size(); ++number)
    files_[number].file().sync();
  const std::string text = manifestToJson(manifest);
  if (text.size() > largestManifest)
    throw Error(directory_.string() + ": its manifest would be larger than 256 MiB. Index fewer "
                                      "steps or blocks at a time.");
  unsavedManifest_ = directory_ / newName("manifest");
  const File file = File::createNew(unsavedManifest_);
  file.write(0, std::as_bytes(std::span(text)));
  file.sync();
  requireIntact(manifest.files);
  rename(file.path(), checkpointName);
  saved_ = manifest.files;
}

/// The new manifest first replaces the checkpoint, so that a checkpoint is never older than the
/// manifest.
void Transaction::commit(Manifest& manifest)
{
  checkpoint(manifest);
  requireIntact(manifest.files);
  rename(directory_ / checkpointName, manifestName);

  // The old files may go only once the rename is on the disk.
  File::syncDirectory(directory_);
  if (std::exchange(madeDirectory_, false))
    File::syncDirectory(directory_ / "..");
  removeTaggedExcept(manifest.files);
}

void Transaction::rollBack() noexcept
{
  std::error_code ignored;
  // If the lock was lost, the files that a manifest names now belong to another writer.
  const bool isLocked = lock_ && lock_->isHeld();
  for (std::size_t number = 0; number < files_.size(); ++number)
  {
    const fs::path& path = files_[number].file().path();
    if (number >= saved_.size())
      fs::remove(path, ignored);
    else if (isLocked && fs::file_size(path, ignored) > saved_[number].size)
      fs::resize_file(path, saved_[number].size, ignored);
  }
  files_.clear();
  fs::remove(unsavedManifest_, ignored);

  lock_.reset();
  if (madeDirectory_)
    fs::remove(directory_, ignored);
}

} // namespace isoindex
