// The files that an index was built from, as they were then.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <vector>

namespace isoindex
{

struct SourceFile
{
  std::string path; ///< Absolute.
  std::int64_t size = 0;
  std::int64_t modified = 0; ///< In nanoseconds since 1970.

  /// Whether it is all that a reader was given, and so is expected to differ at an append.
  bool mayGrow = false;

  /// None unless it is a regular file.
  static std::optional<SourceFile> at(const std::filesystem::path& path);
};

/// The JSON of those in `before`, which may be empty, and the new ones. A file that was there
/// before keeps its entry unless it may grow, because its step is not read again. Throws Damage.
std::string sourcesToJson(std::string_view before, const std::vector<SourceFile>& sources);

/// The paths in such JSON. Throws Damage.
std::vector<std::string> sourcePaths(std::string_view json);

} // namespace isoindex
