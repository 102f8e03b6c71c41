#include "Index/Store/Sources.h"

#include "Index/Store/Error.h"
#include "Index/Store/JsonText.h"

#include <sys/stat.h>

#include <map>

namespace isoindex
{

std::optional<SourceFile> SourceFile::at(const std::filesystem::path& path)
{
  struct stat status = {};
  if (stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode))
    return std::nullopt;
  std::error_code ignored;
  return SourceFile{absolute(path, ignored).string(), status.st_size,
                    status.st_mtim.tv_sec * 1'000'000'000 + status.st_mtim.tv_nsec};
}

std::string sourcesToJson(std::string_view before, const std::vector<SourceFile>& sources)
{
  Json list = before.empty() ? Json::array() : parseJson(before);
  try
  {
    std::map<std::string, std::size_t> places;
    for (const Json& entry : list)
      places.emplace(textFromJson(entry.at(0)), places.size());
    for (const SourceFile& source : sources)
      if (const auto [place, isNew] = places.try_emplace(source.path, list.size());
          isNew || source.mayGrow)
        list[place->second] = Json::array({textToJson(source.path), source.size, source.modified});
  }
  catch (const Json::exception&)
  {
    throw CorruptData("its list of source files is not valid");
  }
  return list.dump();
}

std::vector<std::string> sourcePaths(std::string_view json)
{
  std::vector<std::string> paths;
  for (const Json& entry : parseJson(sourcesToJson(json, {})))
    paths.push_back(textFromJson(entry.at(0)));
  return paths;
}

} // namespace isoindex
