// Checks a whole index.
#pragma once

#include "Index/Store/Store.h"
#include "Kernels/Core/Progress.h"

namespace isoindex
{

/// Reads and checks every page, and reads, checks and decompresses every block. Returns a message
/// for each field and step that is damaged. Throws Error if the index cannot be opened.
std::vector<std::string> verifyIndex(const std::filesystem::path& path,
                                     const Progress& progress = {});

} // namespace isoindex
