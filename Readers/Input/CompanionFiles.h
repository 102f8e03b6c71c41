// The files that hold the data of a format whose main file only describes it.
#pragma once

#include <filesystem>
#include <vector>

namespace isoindex
{

/// The files that a reader finds by listing folders: a whole directory, or an OpenFOAM case.
std::vector<std::filesystem::path> filesListedFor(const std::filesystem::path& opened);

/// The files named in an EnSight case, an XDMF file or a similar description.
std::vector<std::filesystem::path> filesMentionedIn(const std::filesystem::path& opened);

} // namespace isoindex
