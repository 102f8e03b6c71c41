// The source files of an index, with their size and modification time when it was built.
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

  /// Whether it is the reader's only file, and so is expected to have changed at an append.
  bool mayGrow = false;

  /// None unless it is a regular file.
  static std::optional<SourceFile> at(const std::filesystem::path& path);
};

/// Returns the JSON list of the files in `before`, which may be empty, and the new ones. A known
/// file keeps its old entry unless it may grow, because its step is not read again. Throws
/// CorruptData.
std::string sourcesToJson(std::string_view before, const std::vector<SourceFile>& sources);

/// The paths in such JSON. Throws CorruptData.
std::vector<std::string> sourcePaths(std::string_view json);

} // namespace isoindex
