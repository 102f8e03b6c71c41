// Moves the threads of one short job to separate cores.
#pragma once

#include <sched.h>

#include <mutex>

namespace isoindex
{

/// In a virtual machine Linux often wakes a thread on the core of the thread that woke it, and
/// leaves the two there for longer than a query takes, while another core idles.
class CoreAssignment
{
public:
  /// Migrates the calling thread if another already uses its core and its affinity mask has a free
  /// one. The mask is restored afterwards.
  void take()
  {
    cpu_set_t allowed;
    if (takeCurrent() || sched_getaffinity(0, sizeof(allowed), &allowed) != 0)
      return;
    if (const cpu_set_t free = freeAmong(allowed);
        CPU_COUNT(&free) > 0 && sched_setaffinity(0, sizeof(free), &free) == 0)
    {
      takeCurrent();
      sched_setaffinity(0, sizeof(allowed), &allowed);
    }
  }

private:
  bool takeCurrent()
  {
    const int core = sched_getcpu();
    const std::lock_guard lock(mutex_);
    const bool wasFree = !CPU_ISSET(core, &taken_);
    CPU_SET(core, &taken_);
    return wasFree;
  }

  cpu_set_t freeAmong(const cpu_set_t& allowed)
  {
    const std::lock_guard lock(mutex_);
    cpu_set_t free;
    CPU_XOR(&free, &allowed, &taken_);
    CPU_AND(&free, &free, &allowed);
    return free;
  }

  std::mutex mutex_;
  cpu_set_t taken_{};
};

} // namespace isoindex
