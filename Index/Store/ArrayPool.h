// A pool of the arrays that tiles are decoded into. Reusing them avoids page faults, which cost
// more than the decoding.
#pragma once

#include <algorithm>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

namespace isoindex
{

/// It must outlive its arrays. Thread-safe.
class ArrayPool
{
public:
  /// The array's content is unspecified. It prefers the one that this thread returned last, which
  /// is still in that core's cache.
  std::shared_ptr<std::byte> take(std::size_t bytes)
  {
    auto array = std::make_shared<Array>();
    {
      const std::lock_guard lock(mutex_);
      auto best = idle_.end();
      for (auto one = idle_.begin(); one != idle_.end(); ++one)
        if (one->bytes >= bytes && (best == idle_.end() || one->user == std::this_thread::get_id()))
          best = one;
      if (best != idle_.end())
      {
        *array = std::move(*best);
        idle_.erase(best);
        idleBytes_ -= array->bytes;
      }
    }
    if (!array->lines)
      *array = {std::make_unique<Line[]>(bytes / sizeof(Line) + 1), bytes, {}};
    return {array->lines[0].bytes, [this, array](std::byte*) { giveBack(std::move(*array)); }};
  }

private:
  static constexpr std::size_t mostIdleBytes = std::size_t{24} << 20;

  struct alignas(64) Line
  {
    std::byte bytes[64];
  };

  struct Array
  {
    std::unique_ptr<Line[]> lines;
    std::size_t bytes = 0;
    std::thread::id user;
  };

  void giveBack(Array array) noexcept
  {
    const std::lock_guard lock(mutex_);
    array.user = std::this_thread::get_id();
    idleBytes_ += array.bytes;
    if (idle_.size() == idle_.capacity())
      dropOldest();
    idle_.push_back(std::move(array));
    while (idleBytes_ > mostIdleBytes)
      dropOldest();
  }

  void dropOldest()
  {
    idleBytes_ -= idle_.front().bytes;
    idle_.erase(idle_.begin());
  }

  /// Reserves capacity, so that returning an array never allocates.
  static std::vector<Array> withRoom()
  {
    std::vector<Array> arrays;
    arrays.reserve(256);
    return arrays;
  }

  std::mutex mutex_;
  std::vector<Array> idle_ = withRoom(); ///< The oldest first.
  std::size_t idleBytes_ = 0;
};

} // namespace isoindex
