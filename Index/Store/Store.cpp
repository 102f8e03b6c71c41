#include "Index/Store/Store.h"

#include "Index/Store/AmrTables.h"
#include "Index/Store/FileNames.h"
#include "Index/Store/ManifestJson.h"

#include <utility>

namespace isoindex
{
namespace fs = std::filesystem;

namespace
{

constexpr std::size_t recentCount = 4;

bool isMissing(const fs::path& path)
{
  std::error_code ignored;
  return fs::status(path, ignored).type() == fs::file_type::not_found;
}

} // namespace

fs::path indexDirectory(const fs::path& path)
{
  std::error_code ignored;
  if (path.filename() == manifestName && fs::is_regular_file(path, ignored))
    return path.has_parent_path() ? path.parent_path() : ".";
  return path.has_filename() ? path : path.parent_path();
}

std::string readManifestText(const fs::path& path)
{
  const File file = File::openToRead(path);
  if (file.size() > largestManifest)
    throw CorruptData("it is larger than 256 MiB");
  std::string text(file.size(), '\0');
  file.read(0, std::as_writable_bytes(std::span(text)));
  return text;
}

Store::Store(const fs::path& path, Opening opening) : directory_(indexDirectory(path))
{
  std::error_code ignored;
  absolute_ = fs::absolute(directory_, ignored);
  // A rebuild may delete the files that the manifest named a moment ago.
  for (std::string text = readManifest();;)
  {
    try
    {
      open(text, opening);
      return;
    }
    catch (const Error&)
    {
      if (std::exchange(text, readManifest()) == text)
        throw;
    }
  }
}

std::string Store::readManifest() const
{
  const std::string name = directory_.string();
  std::error_code ignored;
  if (isMissing(directory_))
    throw Error(name + " does not exist.");
  if (fs::is_regular_file(directory_, ignored))
    throw Error(name + " is a file, and an index is a directory. Make one with `isoindex build`.");
  if (isMissing(directory_ / manifestName) && !isMissing(directory_ / checkpointName))
    throw Error(name + " is not finished. If its build was interrupted, run it again with Append, "
                       "or `--append`, to go on from the first missing step.");
  if (isMissing(directory_ / manifestName))
    throw Error(name + " is not an index, or its build did not finish: it has no manifest.json.");
  try
  {
    return readManifestText(directory_ / manifestName);
  }
  catch (const CorruptData& corruption)
  {
    throw damaged(std::string(manifestName), corruption.what());
  }
}

void Store::open(const std::string& text, Opening opening)
{
  try
  {
    manifest_ = manifestFromJson(text);
    if (manifest_.draftSteps > 0)
      throw CorruptData("it is the checkpoint of a build");
  }
  catch (const CorruptData& corruption)
  {
    throw damaged(std::string(manifestName), corruption.what());
  }
  catch (const ForeignManifest& foreign)
  {
    throw Error(directory_.string() + " " + foreign.what());
  }

  files_.clear();
  // Opening a few files is cheap, and keeps the index readable if it is rebuilt.
  constexpr std::size_t few = 8;
  const bool opensAll = opening == Opening::AllAtOnce || manifest_.files.size() <= few;
  for (const FileRecord& record : manifest_.files)
    if (files_.emplace_back(); opensAll || !record.name.starts_with("values"))
      files_.back().emplace(openFile(record));
}

DataFile Store::openFile(const FileRecord& record) const
{
  if (isMissing(absolute_ / record.name))
    throw Error(directory_.string() + ": " + record.name +
                " is missing. Rebuild the index, or reload it if it was rebuilt.");
  File file = File::openToRead(absolute_ / record.name);
  if (file.size() < record.size)
    throw damaged(record.name, "it has " + std::to_string(file.size()) + " of " +
                                   std::to_string(record.size) + " bytes");
  return {std::move(file), record.size};
}

std::shared_ptr<const StepContent> Store::step(std::size_t number) const
{
  const std::lock_guard lock(mutex_);
  for (const auto& [known, content] : recentSteps_)
    if (known == number)
      return content;
  const auto read = [&]
  { return stepFromJson(readText(pages(manifest_.steps[number].content)), manifest_, number); };
  recentSteps_.emplace_front(
      number, std::make_shared<StepContent>(reading("the list of parts", number, read)));
  recentSteps_.resize(std::min(recentSteps_.size(), recentCount));
  return recentSteps_.front().second;
}

std::shared_ptr<const AmrHierarchy> Store::hierarchy(const Grid& grid) const
{
  const std::lock_guard lock(mutex_);
  const AmrRecord& amr = grid.amr;
  for (const auto& [known, hierarchy] : recentHierarchies_)
    if (known == amr.brickTable)
      return hierarchy;
  try
  {
    recentHierarchies_.emplace_front(
        amr.brickTable, std::make_shared<AmrHierarchy>(
                            readHierarchy(amr, pages(amr.boxTable), pages(amr.brickTable))));
  }
  catch (const CorruptData& corruption)
  {
    throw damaged("the list of AMR boxes", corruption.what());
  }
  recentHierarchies_.resize(std::min(recentHierarchies_.size(), recentCount));
  return recentHierarchies_.front().second;
}

const DataFile& Store::file(std::uint32_t number) const
{
  if (number >= files_.size())
    throw CorruptData("it points to a file that the index does not have");
  const std::lock_guard lock(filesMutex_);
  std::optional<DataFile>& file = files_[number];
  return file ? *file : file.emplace(openFile(manifest_.files[number]));
}

Error Store::damaged(const std::string& part, const std::string& cause) const
{
  return Error{directory_.string() + ": " + part + " is damaged (" + cause +
               "). Rebuild the index."};
}

} // namespace isoindex
