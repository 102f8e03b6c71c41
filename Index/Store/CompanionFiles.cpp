#include "Index/Store/CompanionFiles.h"

#include <fnmatch.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <fstream>
#include <set>

namespace isoindex
{
namespace
{

namespace fs = std::filesystem;

std::string endingOf(const fs::path& path)
{
  std::string ending = path.extension().string();
  std::ranges::transform(ending, ending.begin(),
                         [](unsigned char letter) { return std::tolower(letter); });
  return ending;
}

bool isNumber(std::string_view text)
{
  double value = 0;
  return std::from_chars(text.begin(), text.end(), value).ptr == text.end();
}

template <typename Iterator>
std::set<fs::path> entriesOf(const fs::path& folder)
{
  std::set<fs::path> entries;
  std::error_code error;
  for (Iterator entry(folder.empty() ? "." : folder, error); !error && entry != Iterator();
       entry.increment(error))
    entries.insert(entry->path());
  return entries;
}

void addAllIn(const fs::path& folder, std::vector<fs::path>& files)
{
  for (const fs::path& entry : entriesOf<fs::recursive_directory_iterator>(folder))
    if (std::error_code ignored; fs::is_regular_file(entry, ignored))
      files.push_back(entry);
}

/// Logs and results of post-processing lie beside the data, and do not count.
void addFoamCase(const fs::path& folder, std::vector<fs::path>& files)
{
  for (const fs::path& entry : entriesOf<fs::directory_iterator>(folder))
    if (const std::string name = entry.filename().string(); name == "constant" || isNumber(name))
      addAllIn(entry, files);
    else if (name.starts_with("processor"))
      addFoamCase(entry, files);
}

/// A name may have stars for a step's number, or the path of an HDF5 dataset after a colon.
void addMention(const fs::path& folder, std::string_view mention, std::set<fs::path>& found)
{
  mention.remove_prefix(std::min(mention.find_first_not_of(" \t\r"), mention.size()));
  mention = mention.substr(0, std::min(mention.find(':'), mention.find_last_not_of(" \t\r") + 1));
  if (isNumber(mention))
    return;
  const fs::path path = folder / mention;
  if (std::error_code ignored; fs::is_regular_file(path, ignored))
    found.insert(path);
  else if (mention.find('*') != std::string_view::npos &&
           mention.find_first_not_of('*') != std::string_view::npos)
    for (const fs::path& entry : entriesOf<fs::directory_iterator>(path.parent_path()))
      if (fnmatch(path.filename().c_str(), entry.filename().c_str(), 0) == 0)
        found.insert(entry);
}

} // namespace

std::vector<fs::path> filesListedFor(const fs::path& opened)
{
  std::vector<fs::path> files;
  if (std::error_code ignored; fs::is_directory(opened, ignored))
    addAllIn(opened, files);
  else if (endingOf(opened).ends_with("foam"))
    addFoamCase(opened.parent_path(), files);
  else if (opened.filename() == "controlDict")
    addFoamCase(opened.parent_path().parent_path(), files);
  return files;
}

std::vector<fs::path> filesMentionedIn(const fs::path& opened)
{
  const std::set<std::string> descriptions{".case", ".encas", ".sos",  ".xmf",   ".xdmf",
                                           ".xmf2", ".xdmf2", ".xmf3", ".xdmf3", ".series",
                                           ".p3d",  ".pvtk",  ".visit"};
  if (!descriptions.contains(endingOf(opened)))
    return {};
  std::set<fs::path> found;
  std::ifstream text(opened);
  for (std::string line; std::getline(text, line);)
    // The first set of separators keeps names with spaces intact.
    for (const char* separators : {"<>\"'", "<>\"' \t"})
      for (std::size_t start = 0, end = 0; start < line.size(); start = end + 1)
      {
        end = std::min(line.find_first_of(separators, start), line.size());
        addMention(opened.parent_path(), std::string_view(line).substr(start, end - start), found);
      }
  return {found.begin(), found.end()};
}

std::vector<SourceFile> sourceFilesBeside(const std::vector<std::string>& known)
{
  const std::set<std::string> seen(known.begin(), known.end());
  std::vector<SourceFile> added;
  for (const std::string& path : known)
    for (const fs::path& file : filesListedFor(path))
      if (const std::optional<SourceFile> source = SourceFile::at(file);
          source && !seen.contains(source->path))
        added.push_back({source->path, -1});
  return added;
}

} // namespace isoindex
