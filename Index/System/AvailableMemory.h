// The memory and the CPU time that this process may use without being killed or throttled.
#pragma once

#include <filesystem>

namespace isoindex
{

/// The smallest of the free system memory, the room in the process's cgroups (version 1 or 2), and
/// the room under its address-space limit. The page cache counts as free. The first two are divided
/// among the node's ranks. `root` is the directory that contains proc and sys.
std::size_t availableMemory(int ranksOnNode, const std::filesystem::path& root = "/");

/// The CPU time that the process's control groups allow, in cores. Infinite if they set no quota.
double cpuQuota(const std::filesystem::path& root = "/");

} // namespace isoindex
