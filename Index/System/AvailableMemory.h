// How much more memory this process can take without being killed or slowed, and how many cores.
#pragma once

#include <filesystem>

namespace isoindex
{

/// The least that the system, the process's control groups of either version, and its limit of
/// address space leave. Cached files count as free. All but the limit of address space, which
/// holds for each process, is shared with the node's other ranks. `root` has proc and sys.
std::size_t availableMemory(int ranksOnNode, const std::filesystem::path& root = "/");

/// The CPU time that the process's control groups allow, in cores. Infinite if they set no quota.
double cpuQuota(const std::filesystem::path& root = "/");

} // namespace isoindex
