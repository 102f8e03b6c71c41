// Runs a source through a device in batches. While the device works on one batch, another thread
// reads the next, packs it into pinned memory and starts its upload on a second stream.
#pragma once

#include "Kernels/Core/Progress.h"
#include "Kernels/Cuda/Device.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <cstring>
#include <deque>
#include <future>

namespace isoindex
{

/// The largest batch, in samples for a grid, or in cells times isovalues for a mesh.
inline std::size_t batchCapacity(Device& device)
{
  // The device memory for one item if all its edges are crossed, times two queues. That is doubled
  // to leave room for the resident meta-cells.
  constexpr std::size_t bytesEach = 4 * std::size_t{640};
  // A larger batch would pin more memory, and overlap less with the transfers.
  constexpr std::size_t most = std::size_t{1} << 23;
  return std::min(device.memory() / bytesEach, most);
}

/// Lays out the parts of a batch, and then fills them in on all threads.
class Staging
{
public:
  /// Reserves a part, and returns its offset.
  std::size_t add(std::size_t bytes, std::function<void(std::byte*)> fill)
  {
    constexpr std::size_t alignment = 16;
    parts_.emplace_back(size_, std::move(fill));
    return std::exchange(size_, size_ + (bytes + alignment - 1) / alignment * alignment);
  }

  /// The values must last until the upload.
  template <typename T>
  std::size_t add(std::span<const T> values)
  {
    return add(values.size_bytes(),
               [values](std::byte* out) { std::ranges::copy(std::as_bytes(values), out); });
  }

  /// Fills a range within a part that was added without content.
  void fill(std::size_t offset, std::function<void(std::byte*)> fill)
  {
    parts_.emplace_back(offset, std::move(fill));
  }

  std::size_t size() const { return size_; }

  void upload(DeviceQueue& queue) const
  {
    std::byte* const bytes = queue.stage(size_);
    tbb::parallel_for(std::size_t{0}, parts_.size(),
                      [&](std::size_t number)
                      {
                        if (const auto& [offset, fill] = parts_[number]; fill)
                          fill(bytes + offset);
                      });
    queue.upload();
  }

private:
  std::size_t size_ = 0;
  std::vector<std::pair<std::size_t, std::function<void(std::byte*)>>> parts_;
};

/// Yields a source's items in order. `load(batch)` returns a vector of items, and is called in
/// parallel.
template <typename Item>
class JobQueue
{
public:
  JobQueue(std::size_t batches, std::function<std::vector<Item>(std::size_t)> load)
      : batches_(batches), load_(std::move(load))
  {
  }

  /// Returns at least one item, unless none is left. Each counts its `size` against the capacity.
  std::vector<Item> take(std::size_t capacity)
  {
    std::vector<Item> taken;
    for (std::size_t size = 0; refill(); waiting_.pop_front())
    {
      if (size += waiting_.front().size; size > capacity && !taken.empty())
        break;
      taken.push_back(std::move(waiting_.front()));
    }
    return taken;
  }

  std::size_t batchesLoaded() const { return loaded_; }

private:
  bool refill()
  {
    while (waiting_.empty() && loaded_ < batches_)
    {
      std::vector<std::vector<Item>> wave(
          std::min(batches_ - loaded_, std::size_t{2} * tbb::this_task_arena::max_concurrency()));
      tbb::parallel_for(std::size_t{0}, wave.size(),
                        [&](std::size_t n) { wave[n] = load_(loaded_ + n); });
      loaded_ += wave.size();
      for (std::vector<Item>& items : wave)
        std::ranges::move(items, std::back_inserter(waiting_));
    }
    return !waiting_.empty();
  }

  std::size_t batches_;
  std::function<std::vector<Item>(std::size_t)> load_;
  std::size_t loaded_ = 0;
  std::deque<Item> waiting_;
};

/// `stage(queue)` gives the next batch, if there is one. `finish(queue, batch)` runs on this
/// thread.
template <typename Stage, typename Finish>
void runOnDevice(Device& device, Stage stage, Finish finish)
{

  tbb::task_arena staging(tbb::this_task_arena::max_concurrency());
  auto batch = stage(device.queue(0));
  for (std::size_t queue = 0; batch; queue = 1 - queue)
  {
    auto next =
        std::async(std::launch::async,
                   [&] { return staging.execute([&] { return stage(device.queue(1 - queue)); }); });
    finish(device.queue(queue), *batch);
    batch = next.get();
  }
}

} // namespace isoindex
