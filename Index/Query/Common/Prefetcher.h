// Works ahead on a thread of its own, in the time between two queries.
#pragma once

#include <functional>
#include <list>
#include <thread>

namespace isoindex
{

/// Each owner has at most one job. Whoever uses what the jobs use must `stop` them first.
class Prefetcher
{
public:
  /// It is to return soon after a stop is requested. What it throws is dropped: the query that it
  /// worked for will meet the same fault, and report it.
  using Job = std::function<void(const std::stop_token&)>;

  /// Returns once no job runs. One that was cut short stays on the list.
  void stop() { thread_ = {}; }

  /// Puts `job`, which may be empty, in the place of the owner's, and goes on with all.
  void resume(const void* owner, Job job);

private:
  std::list<std::pair<const void*, Job>> jobs_;
  std::jthread thread_;
};

} // namespace isoindex
