#include "Readers/Store/AvailableMemory.h"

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

struct CgroupFiles
{
  const char* mount;
  const char* limit;
  const char* usage;
  std::string prefix; ///< Of the statistics that include the groups below.
};

/// The limit of a group holds for all below it. In a container, the mount is the group itself.
void lowerTo(const std::filesystem::path& root, const CgroupFiles& files,
             std::filesystem::path group, std::uint64_t& least)
{
  for (bool isTop = false; !isTop; group = group.parent_path())
  {
    isTop = group.empty();
    const std::filesystem::path folder = root / files.mount / group;
    const std::optional<std::uint64_t> limit = numberIn(folder / files.limit);
    if (!limit || *limit >> 60U != 0)
      continue;
    std::uint64_t room = *limit;
    for (const char* cached : {"active_file ", "inactive_file "})
      room += numberIn(folder / "memory.stat", files.prefix + cached).value_or(0);
    least = std::min(least, room - std::min(room, numberIn(folder / files.usage).value_or(0)));
  }
}

} // namespace

std::size_t availableMemory(const std::filesystem::path& root)
{
  constexpr std::uint64_t unlimited = std::uint64_t{1} << 50;
  std::uint64_t least = numberIn(root / "proc/meminfo", "MemAvailable:").value_or(unlimited) * 1024;

  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string line; std::getline(groups, line);)
    if (line.starts_with("0::/"))
      lowerTo(root, {"sys/fs/cgroup", "memory.max", "memory.current", ""}, line.substr(4), least);
    else if (const std::size_t at = line.find(":memory:/"); at != std::string::npos)
      lowerTo(root,
              {"sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_"},
              line.substr(at + 9), least);

  if (rlimit space{}; getrlimit(RLIMIT_AS, &space) == 0 && space.rlim_cur != RLIM_INFINITY)
  {
    // An array that grows has up to three times its size in addresses.
    const std::uint64_t used = numberIn(root / "proc/self/status", "VmSize:").value_or(0) * 1024;
    least = std::min<std::uint64_t>(
        least, (space.rlim_cur - std::min<std::uint64_t>(space.rlim_cur, used)) / 3);
  }
  return least;
}

} // namespace isoindex
