#include "Index/System/AvailableMemory.h"

#include <sys/resource.h>

#include <algorithm>
#include <fstream>
#include <limits>
#include <optional>
#include <sstream>

namespace isoindex
{
namespace
{

/// The number after the key at the start of a line. With no key, the file's first word.
std::optional<std::uint64_t> numberIn(const std::filesystem::path& path, std::string_view key = {})
{
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);)
    if (std::uint64_t number = 0;
        line.starts_with(key) && std::istringstream(line.substr(key.size())) >> number)
      return number;
  return std::nullopt;
}

/// Calls `function(folder, isVersion2)` for the process's control group and each above it, since
/// the limit of a group holds for all below it. In a container, the mount is the group itself.
template <typename Function>
void forEachCgroup(const std::filesystem::path& root, const std::string& controller,
                   Function function)
{
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string line; std::getline(groups, line);)
  {
    // Each line is "number:controllers:/path".
    const std::size_t first = line.find(':') + 1;
    const std::size_t end = line.find(":/", first);
    const std::string controllers = line.substr(first, end - first);
    if (end == std::string::npos ||
        !(controllers.empty() ||
          ("," + controllers + ",").find("," + controller + ",") != std::string::npos))
      continue;
    std::filesystem::path group = line.substr(end + 2);
    for (bool isTop = false; !isTop; group = group.parent_path())
    {
      isTop = group.empty();
      function(root / "sys/fs/cgroup" / controllers / group, controllers.empty());
    }
  }
}

std::uint64_t roomInCgroup(const std::filesystem::path& folder, bool isVersion2)
{
  constexpr std::uint64_t none = std::uint64_t{1} << 60;
  const auto limitIn = [&](const char* name) { return numberIn(folder / name).value_or(none); };
  // Above memory.high, the kernel throttles the group.
  std::uint64_t room = isVersion2 ? std::min(limitIn("memory.max"), limitIn("memory.high"))
                                  : limitIn("memory.limit_in_bytes");
  if (room >= none)
    return none;
  for (const std::string cached : {"active_file ", "inactive_file "})
    room += numberIn(folder / "memory.stat", isVersion2 ? cached : "total_" + cached).value_or(0);
  return room -
         std::min(room, numberIn(folder / (isVersion2 ? "memory.current" : "memory.usage_in_bytes"))
                            .value_or(0));
}

} // namespace

double cpuQuota(const std::filesystem::path& root)
{
  double least = std::numeric_limits<double>::infinity();
  forEachCgroup(root, "cpu",
                [&](const std::filesystem::path& folder, bool isVersion2)
                {
                  double quota = 0;
                  double period = 0;
                  if (isVersion2)
                    std::ifstream(folder / "cpu.max") >> quota >> period;
                  else if (std::ifstream(folder / "cpu.cfs_quota_us") >> quota)
                    std::ifstream(folder / "cpu.cfs_period_us") >> period;
                  if (quota > 0 && period > 0)
                    least = std::min(least, quota / period);
                });
  return least;
}

std::size_t availableMemory(int ranksOnNode, const std::filesystem::path& root)
{
  constexpr std::uint64_t unlimited = std::uint64_t{1} << 50;
  std::uint64_t least = numberIn(root / "proc/meminfo", "MemAvailable:").value_or(unlimited) * 1024;
  forEachCgroup(root, "memory",
                [&](const std::filesystem::path& folder, bool isVersion2)
                { least = std::min(least, roomInCgroup(folder, isVersion2)); });
  least /= ranksOnNode;

  if (rlimit space{}; getrlimit(RLIMIT_AS, &space) == 0 && space.rlim_cur != RLIM_INFINITY)
  {
    // A growing array needs up to three times its size in address space.
    const std::uint64_t used = numberIn(root / "proc/self/status", "VmSize:").value_or(0) * 1024;
    least = std::min<std::uint64_t>(
        least, (space.rlim_cur - std::min<std::uint64_t>(space.rlim_cur, used)) / 3);
  }
  return least;
}

} // namespace isoindex
