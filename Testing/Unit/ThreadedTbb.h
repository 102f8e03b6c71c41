// TBB's parallel algorithms on plain threads, for the build with ThreadSanitizer.
//
// The system's TBB is not instrumented, so the sanitizer does not see it synchronise and reports
// every task as a race. Suppressing those reports would hide real ones too. With these versions the
// work still runs on several threads, and no report is suppressed.
#pragma once

#include <tbb/blocked_range.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <functional>
#include <future>
#include <vector>

namespace tbb
{

/// Calls `task(0)` to `task(count - 1)` on this thread and two more.
inline void runTasks(std::size_t count, const std::function<void(std::size_t)>& task)
{
  std::atomic<std::size_t> next = 0;
  const auto work = [&]
  {
    // A relaxed counter does not order the tasks, which would hide races between them.
    for (std::size_t number = 0; (number = next.fetch_add(1, std::memory_order_relaxed)) < count;)
      task(number);
  };
  std::vector<std::future<void>> helpers;
  while (helpers.size() + 1 < std::min<std::size_t>(count, 3))
    helpers.push_back(std::async(std::launch::async, work));
  work();
  for (std::future<void>& helper : helpers)
    helper.get();
}

template <typename Index, typename Body>
void parallel_for(Index first, Index end, Index step, const Body& body)
{
  runTasks(first < end ? (end - first + step - 1) / step : 0,
           [&](std::size_t number) { body(first + static_cast<Index>(number) * step); });
}

template <typename Index, typename Body>
void parallel_for(Index first, Index end, const Body& body)
{
  parallel_for(first, end, Index{1}, body);
}

template <typename Value, typename Body>
void parallel_for(const blocked_range<Value>& range, const Body& body)
{
  parallel_for(std::size_t{0}, range.size(), range.grainsize(),
               [&](std::size_t first)
               {
                 body(blocked_range<Value>(range.begin() + first,
                                           range.begin() +
                                               std::min(first + range.grainsize(), range.size())));
               });
}

template <typename First, typename Second>
void parallel_invoke(const First& first, const Second& second)
{
  runTasks(2, [&](std::size_t number) { number == 0 ? first() : second(); });
}

template <typename Range, typename Less = std::less<>>
void parallel_sort(Range&& range, Less less = {})
{
  std::sort(std::begin(range), std::end(range), less);
}

// The one kind of pipeline that the project has: serial, parallel, and serial in order.

enum class filter_mode
{
  serial_in_order,
  parallel
};

struct flow_control
{
  void stop() { isStopped = true; }
  bool isStopped = false;
};

template <typename... Bodies>
struct Filters
{
  template <typename Body>
  Filters<Bodies..., Body> operator&(const Filters<Body>& next) const
  {
    return {std::tuple_cat(bodies, next.bodies)};
  }

  std::tuple<Bodies...> bodies;
};

template <typename In, typename Out, typename Body>
Filters<Body> make_filter(filter_mode /*mode*/, const Body& body)
{
  return {{body}};
}

/// It takes `inFlight` items through each stage at a time.
template <typename Make, typename Work, typename Finish>
void parallel_pipeline(std::size_t inFlight, const Filters<Make, Work, Finish>& filters)
{
  for (flow_control flow; !flow.isStopped;)
  {
    std::vector<decltype(std::get<0>(filters.bodies)(flow))> items;
    while (items.size() < inFlight && !flow.isStopped)
      if (const auto item = std::get<0>(filters.bodies)(flow); !flow.isStopped)
        items.push_back(item);
    runTasks(items.size(), [&](std::size_t number)
             { items[number] = std::get<1>(filters.bodies)(items[number]); });
    std::ranges::for_each(items, std::get<2>(filters.bodies));
  }
}

} // namespace tbb
