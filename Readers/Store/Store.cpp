#include "Readers/Store/Store.h"

#include "Readers/Store/FileNames.h"
#include "Readers/Store/ManifestJson.h"

#include <utility>

namespace isoindex
{
namespace fs = std::filesystem;

namespace
{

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

std::string readManifestText(const fs::path& directory)
{
  const File file = File::openToRead(directory / manifestName);
  if (file.size() > largestManifest)
    throw Damage("it is larger than 256 MiB");
  std::string text(file.size(), '\0');
  file.read(0, std::as_writable_bytes(std::span(text)));
  return text;
}

Store::Store(const fs::path& path) : directory_(indexDirectory(path))
{
  // A rebuild may delete the files that the manifest named a moment ago.
  for (std::string text = readText();;)
  {
    try
    {
      open(text);
      return;
    }
    catch (const Error&)
    {
      if (std::exchange(text, readText()) == text)
        throw;
    }
  }
}

std::string Store::readText() const
{
  const std::string name = directory_.string();
  std::error_code ignored;
  if (isMissing(directory_))
    throw Error(name + " does not exist.");
  if (fs::is_regular_file(directory_, ignored))
    throw Error(name + " is a file, and an index is a directory. Make one with `isoindex build`.");
  if (isMissing(directory_ / manifestName))
    throw Error(name + " is not an index, or its build did not finish: it has no manifest.json.");
  try
  {
    return readManifestText(directory_);
  }
  catch (const Damage& damage)
  {
    throw damaged(std::string(manifestName), damage.what());
  }
}

void Store::open(const std::string& text)
{
  try
  {
    manifest_ = manifestFromJson(text);
  }
  catch (const Damage& damage)
  {
    throw damaged(std::string(manifestName), damage.what());
  }
  catch (const ForeignManifest& foreign)
  {
    throw Error(directory_.string() + " " + foreign.what());
  }

  files_.clear();
  for (const FileRecord& record : manifest_.files)
  {
    if (isMissing(directory_ / record.name))
      throw Error(directory_.string() + ": " + record.name + " is missing. Rebuild the index.");
    File file = File::openToRead(directory_ / record.name);
    if (file.size() < record.size)
      throw damaged(record.name, "it has " + std::to_string(file.size()) + " of " +
                                     std::to_string(record.size) + " bytes");
    files_.emplace_back(std::move(file), record.size);
  }
}

const DataFile& Store::file(std::uint32_t number) const
{
  if (number >= files_.size())
    throw Damage("it points to a file that the index does not have");
  return files_[number];
}

Error Store::damaged(const std::string& part, const std::string& cause) const
{
  return Error{directory_.string() + ": " + part + " is damaged (" + cause +
               "). Rebuild the index."};
}

} // namespace isoindex
