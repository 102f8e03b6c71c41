// How much more memory this process can take without being killed or swapping.
#pragma once

#include <filesystem>

namespace isoindex
{

/// The least that the system, the process's control groups of either version, and its limit of
/// address space leave. Cached files count as free. `root` has proc and sys.
std::size_t availableMemory(const std::filesystem::path& root = "/");

} // namespace isoindex
