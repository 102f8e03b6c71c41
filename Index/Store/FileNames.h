// The names of the files in an index directory.
#pragma once

#include <array>
#include <string>
#include <string_view>

namespace isoindex
{

constexpr std::string_view manifestName = "manifest.json";
constexpr std::string_view checkpointName = "unfinished.json";
constexpr std::string_view lockName = "writer.lock";

/// Each build puts a new random tag in its file names, so that it never overwrites the previous
/// index's files.
constexpr std::size_t tagLength = 16;
constexpr std::array<std::string_view, 5> taggedKinds{"values", "pages", "draft", "scratch",
                                                      "manifest"};

inline std::string taggedName(std::string_view kind, std::string_view tag)
{
  return std::string(kind) + "-" + std::string(tag) + ".bin";
}

inline bool isTaggedName(std::string_view name)
{
  for (const std::string_view kind : taggedKinds)
  {
    const std::string_view tag = name.substr(std::min(name.size(), kind.size() + 1), tagLength);
    if (tag.size() == tagLength && name == taggedName(kind, tag) &&
        tag.find_first_not_of("0123456789abcdef") == std::string_view::npos)
      return true;
  }
  return false;
}

} // namespace isoindex
