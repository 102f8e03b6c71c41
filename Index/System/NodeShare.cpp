#include "Index/System/NodeShare.h"

#include "Index/System/AvailableMemory.h"

#include <sched.h>
#include <tbb/global_control.h>
#include <unistd.h>

#include <array>
#include <cmath>

namespace isoindex
{
namespace
{

struct RankLocation
{
  std::array<char, 256> host{};
  cpu_set_t cpus{};
};

} // namespace

NodeShare findNodeShare(Ranks& ranks)
{
  RankLocation own;
  gethostname(own.host.data(), own.host.size() - 1);
  sched_getaffinity(0, sizeof(own.cpus), &own.cpus);
  std::vector<RankLocation> locations = ranks.allOf(own);
  NodeShare share;
  share.rank =
      std::ranges::count(std::span(locations).first(ranks.rank()), own.host, &RankLocation::host);
  std::erase_if(locations, [&](const RankLocation& location) { return location.host != own.host; });
  share.ranks = std::ssize(locations);
  double cpus = 0.001; // The margin makes three thirds round to one.
  for (int cpu = 0; cpu < CPU_SETSIZE; ++cpu)
    if (const auto hasIt = [&](const RankLocation& location)
        { return CPU_ISSET(cpu, &location.cpus); };
        hasIt(own))
      cpus += 1 / static_cast<double>(std::ranges::count_if(locations, hasIt));
  share.threads = std::max(static_cast<int>(cpus), 1);
  return share;
}

NodeShare limitThreads(const std::optional<NodeShare>& amongRanks)
{
  // TBB's limit follows the process's CPU binding.
  const auto allowed = static_cast<int>(
      tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism));
  NodeShare share = amongRanks.value_or(NodeShare{0, 1, allowed});
  // Threads beyond the quota would use it up early, and all be throttled for the rest of the
  // period.
  static const double quota = cpuQuota();
  share.threads = static_cast<int>(
      std::min<double>(std::min(share.threads, allowed), std::ceil(quota / share.ranks)));
  return share;
}

} // namespace isoindex
