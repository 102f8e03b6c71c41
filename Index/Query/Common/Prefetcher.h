// Runs background jobs on one thread, in the idle time between queries.
#pragma once

#include <functional>
#include <list>
#include <thread>

namespace isoindex
{

/// Each owner has at most one job. Call `stop` before using anything that the jobs use.
class Prefetcher
{
public:
  /// A job must return soon after a stop is requested. Its exceptions are ignored: the query that
  /// it works for will meet the same fault and report it.
  using Job = std::function<void(const std::stop_token&)>;

  /// Returns once no job is running. An interrupted job stays in the list.
  void stop() { thread_ = {}; }

  /// Replaces the owner's job with `job`, which may be empty, and resumes all jobs.
  void resume(const void* owner, Job job);

private:
  std::list<std::pair<const void*, Job>> jobs_;
  std::jthread thread_;
};

} // namespace isoindex
