#include "Readers/Store/Transaction.h"

#include "Readers/Store/FileNames.h"
#include "Readers/Store/ManifestJson.h"
#include "Readers/Store/Store.h"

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
  return taggedName(kind, tag);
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

/// An index with a broken manifest is still known by its other files, and may be rebuilt.
bool mayWriteInto(const fs::path& directory)
{
  const std::vector<std::string> names = listNames(directory);
  const auto tagged = std::ranges::count_if(names, isTaggedName);
  const auto manifests = std::ranges::count(names, manifestName);
  if (manifests == 0)
    return tagged + std::ranges::count(names, lockName) == std::ssize(names);
  try
  {
    return tagged > 0 || claimsToBeManifest(readManifestText(directory));
  }
  catch (const Damage&)
  {
    return false;
  }
}

} // namespace

Transaction::Transaction(const fs::path& path) : directory_(indexDirectory(path))
{
  try
  {
    claimDirectory();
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

  File lock = File::openOrCreate(directory_ / lockName);
  if (!lock.tryLock())
    throw Error(name +
                " is being written by another process. Wait for it, or choose another name.");
  lock_ = std::move(lock);
}

/// Frees the space that a killed build took, before this one needs it.
void Transaction::removeLeftovers()
{
  std::error_code ignored;
  if (fs::status(directory_ / manifestName, ignored).type() == fs::file_type::not_found)
  {
    removeTaggedExcept({});
    return;
  }
  try
  {
    removeTaggedExcept(manifestFromJson(readManifestText(directory_)).files);
  }
  catch (const std::runtime_error&)
  {
    // It is not known which files that manifest needs, so all stay until the commit.
  }
}

void Transaction::removeTaggedExcept(const std::vector<FileRecord>& kept) const
{
  std::error_code ignored;
  for (const std::string& name : listNames(directory_))
    if (isTaggedName(name) && std::ranges::count(kept, name, &FileRecord::name) == 0)
      fs::remove(directory_ / name, ignored);
}

Transaction::NumberedFile Transaction::addFile(std::string_view kind)
{
  files_.emplace_back(File::createNew(directory_ / newName(kind)), 0);
  uncommitted_.push_back(files_.back().file().path());
  return {files_.back(), static_cast<std::uint32_t>(files_.size() - 1)};
}

File Transaction::scratchFile()
{
  File file = File::createNew(directory_ / newName("scratch"));
  std::error_code ignored;
  fs::remove(file.path(), ignored);
  return file;
}

void Transaction::commit(Manifest manifest)
{
  manifest.files.clear();
  for (const DataFile& data : files_)
  {
    data.file().sync();
    manifest.files.push_back({data.file().path().filename().string(), data.size()});
  }
  const std::string text = manifestToJson(manifest);
  if (text.size() > largestManifest)
    throw Error(directory_.string() + ": its manifest would be larger than 256 MiB. Index fewer "
                                      "steps, blocks or fields at a time.");
  const File draft = File::createNew(directory_ / newName("manifest"));
  uncommitted_.push_back(draft.path());
  draft.write(0, std::as_bytes(std::span(text)));
  draft.sync();
  File::syncDirectory(directory_);

  std::error_code error;
  fs::rename(draft.path(), directory_ / manifestName, error);
  if (error)
    throw Error(directory_.string() + ": the manifest cannot be put in place (" + error.message() +
                ").");
  uncommitted_.clear();

  // The old files may go only once the rename is on the disk.
  File::syncDirectory(directory_);
  if (std::exchange(madeDirectory_, false))
    File::syncDirectory(directory_ / "..");
  removeTaggedExcept(manifest.files);
}

void Transaction::rollBack() noexcept
{
  std::error_code ignored;
  files_.clear();
  for (const fs::path& path : uncommitted_)
    fs::remove(path, ignored);
  if (lock_)
    fs::remove(lock_->path(), ignored);
  lock_.reset();
  if (madeDirectory_)
    fs::remove(directory_, ignored);
}

} // namespace isoindex
