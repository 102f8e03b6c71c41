// A three-stage pipeline: a parallel stage, a serial one in order, and another parallel one.
#pragma once

#include "Kernels/Core/Progress.h"
#include "Kernels/Parallel/CoreAssignment.h"

#include <tbb/parallel_for.h>
#include <tbb/spin_mutex.h>
#include <tbb/task_arena.h>

#include <array>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <map>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

namespace isoindex
{

/// Unlike tbb::parallel_pipeline, it runs an item's last stage on the thread that ran its first,
/// whose cache holds the item's data. A `Work` carries an item, and is reused for later ones.
template <typename Work, typename First, typename Ordered, typename Last>
class OrderedPipeline
{
public:
  OrderedPipeline(std::size_t count, First first, Ordered ordered, Last last)
      : count_(count), first_(first), ordered_(ordered), last_(last)
  {
  }

  void run()
  {
    std::vector<Lane> lanes(std::min<std::size_t>(count_, tbb::this_task_arena::max_concurrency()));
    CoreAssignment cores;
    tbb::parallel_for(std::size_t{0}, lanes.size(),
                      [&](std::size_t lane)
                      {
                        cores.take();
                        if (lanes.size() > 1)
                          std::this_thread::yield(); // Lets a thread that is waiting for this core
                                                     // run, and migrate.
                        try
                        {
                          work(lanes[lane]);
                        }
                        catch (...)
                        {
                          stop();
                          throw;
                        }
                      });
  }

private:
  /// The items that a thread may hold. It starts another only while its oldest waits for the
  /// ordered stage.
  static constexpr std::size_t depth = 6;

  struct Item
  {
    std::size_t number = 0;
    Work work;
  };
  using Lane = std::array<Item, depth>;

  void work(Lane& lane)
  {
    for (std::size_t head = 0, tail = 0; !stopped_;)
    {
      Item& oldest = lane[head % depth];
      if (head < tail && oldest.number < placed_)
      {
        last_(oldest.work);
        ++head;
      }
      else if (tail - head < depth && start(lane[tail % depth]))
        ++tail;
      else if (head < tail)
        waitFor(oldest);
      else
        return;
    }
  }

  bool start(Item& item)
  {
    item.number = started_++;
    if (item.number >= count_)
      return false;
    first_(item.number, item.work);

    {
      const tbb::spin_mutex::scoped_lock lock(readyMutex_);
      ready_.emplace(item.number, &item.work);
      if (std::exchange(isPlacing_, true))
        return true;
    }
    // No thread blocks on the ordered stage: whichever is in it also processes the others' ready
    // items.
    while (Work* next = nextToPlace())
    {
      ordered_(*next);
      ++placed_;
      wake();
    }
    return true;
  }

  Work* nextToPlace()
  {
    const tbb::spin_mutex::scoped_lock lock(readyMutex_);
    const auto next = ready_.extract(placed_);
    isPlacing_ = !next.empty();
    return isPlacing_ ? next.mapped() : nullptr;
  }

  /// Spins first, because most waits end sooner than a sleeping thread would wake.
  void waitFor(const Item& item)
  {
    using Clock = std::chrono::steady_clock;
    const auto isOver = [&] { return stopped_ || item.number < placed_; };
    for (const auto end = Clock::now() + std::chrono::microseconds(500);
         !isOver() && Clock::now() < end;)
      std::this_thread::yield();
    std::unique_lock lock(sleepMutex_);
    changed_.wait(lock, isOver);
  }

  void wake()
  {
    const std::lock_guard lock(sleepMutex_);
    changed_.notify_all();
  }

  void stop()
  {
    stopped_ = true;
    wake();
  }

  std::size_t count_;
  First first_;
  Ordered ordered_;
  Last last_;
  std::atomic<std::size_t> started_ = 0;
  std::atomic<std::size_t> placed_ =
      0; ///< The number of items that have finished the ordered stage.
  std::atomic<bool> stopped_ = false;
  std::mutex sleepMutex_;
  std::condition_variable changed_;
  tbb::spin_mutex readyMutex_; ///< Guards `ready_` and `isPlacing_`.
  std::map<std::size_t, Work*> ready_;
  bool isPlacing_ = false;
};

/// Takes items 0 to `count - 1` through `first(number, work)`, `ordered(work)` and `last(work)`.
/// `ordered` sees them one at a time and in order. An exception stops all threads, and is rethrown.
template <typename Work, typename First, typename Ordered, typename Last>
void runOrderedPipeline(std::size_t count, const Progress& progress, First first, Ordered ordered,
                        Last last)
{
  const auto start = [&, caller = std::this_thread::get_id()](std::size_t number, Work& work)
  {
    if (progress && std::this_thread::get_id() == caller)
      progress(static_cast<double>(number) / static_cast<double>(count));
    first(number, work);
  };
  OrderedPipeline<Work, decltype(start), Ordered, Last>(count, start, ordered, last).run();
}

} // namespace isoindex
