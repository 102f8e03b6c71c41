// How the ranks that run on one machine divide its cores.
#pragma once

#include "Kernels/Parallel/Ranks.h"

namespace isoindex
{

struct NodeShare
{
  int rank = 0;  ///< Among the ranks of this machine.
  int ranks = 1; ///< On this machine.
  int threads = 1;

  /// The threads to use when a user asks for `wanted`. Zero asks for all.
  int threadsFor(int wanted) const { return wanted > 0 ? std::min(wanted, threads) : threads; }
};

/// Collective. A CPU that several ranks may run on is split evenly among them.
NodeShare findNodeShare(Ranks& ranks);

/// Cuts the threads to what TBB and the CPU quota allow. Without a share, the process is alone.
NodeShare limitThreads(const std::optional<NodeShare>& amongRanks = std::nullopt);

} // namespace isoindex
