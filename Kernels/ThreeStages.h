// A pipeline of a parallel, an ordered and another parallel stage.
#pragma once

#include "Kernels/Progress.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <array>
#include <atomic>
#include <condition_variable>
#include <map>
#include <mutex>
#include <thread>
#include <vector>

namespace isoindex
{

/// Unlike tbb::parallel_pipeline, it runs an item's last stage on the thread that ran its first,
/// whose cache holds the item's data. A `Work` carries an item, and is reused for later ones.
template <typename Work, typename First, typename Ordered, typename Last>
class ThreeStages
{
public:
  ThreeStages(std::size_t count, First first, Ordered ordered, Last last)
      : count_(count), first_(first), ordered_(ordered), last_(last)
  {
  }

  void run()
  {
    std::vector<Lane> lanes(std::min<std::size_t>(count_, tbb::this_task_arena::max_concurrency()));
    tbb::parallel_for(std::size_t{0}, lanes.size(),
                      [&](std::size_t lane)
                      {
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
  /// A thread starts further items only while its oldest waits for another thread's.
  static constexpr std::size_t depth = 3;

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

    const std::lock_guard lock(mutex_);
    ready_.emplace(item.number, &item.work);
    while (const auto next = ready_.extract(placed_))
    {
      ordered_(*next.mapped());
      ++placed_;
    }
    changed_.notify_all();
    return true;
  }

  void waitFor(const Item& item)
  {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return stopped_ || item.number < placed_; });
  }

  void stop()
  {
    const std::lock_guard lock(mutex_);
    stopped_ = true;
    changed_.notify_all();
  }

  std::size_t count_;
  First first_;
  Ordered ordered_;
  Last last_;
  std::atomic<std::size_t> started_ = 0;
  std::atomic<std::size_t> placed_ = 0; ///< The items that are through the ordered stage.
  std::atomic<bool> stopped_ = false;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::map<std::size_t, Work*> ready_;
};

/// Takes items 0 to `count - 1` through `first(number, work)`, `ordered(work)` and `last(work)`.
/// `ordered` sees them one at a time and in order. An exception stops all threads, and is rethrown.
template <typename Work, typename First, typename Ordered, typename Last>
void runThreeStages(std::size_t count, const Progress& progress, First first, Ordered ordered,
                    Last last)
{
  const auto start = [&, caller = std::this_thread::get_id()](std::size_t number, Work& work)
  {
    if (progress && std::this_thread::get_id() == caller)
      progress(static_cast<double>(number) / static_cast<double>(count));
    first(number, work);
  };
  ThreeStages<Work, decltype(start), Ordered, Last>(count, start, ordered, last).run();
}

} // namespace isoindex
