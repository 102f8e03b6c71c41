// The files that hold the data of a format whose main file only describes it.
#pragma once

#include "Index/Store/Sources.h"

#include <filesystem>
#include <vector>

namespace isoindex
{

/// The files that a reader finds by listing folders: a whole directory, or an OpenFOAM case.
std::vector<std::filesystem::path> filesListedFor(const std::filesystem::path& opened);

/// The files named in an EnSight case, an XDMF file or a similar description.
std::vector<std::filesystem::path> filesMentionedIn(const std::filesystem::path& opened);

/// New files that the known ones lead to, such as a new time of an OpenFOAM case. Their size is
/// reported as -1.
std::vector<SourceFile> sourceFilesBeside(const std::vector<std::string>& known);

} // namespace isoindex
