// Reads parts of files on background threads, so that several reads are in flight while the kernels
// compute. `posix_fadvise` alone would not do, because Lustre ignores it.
#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <exception>
#include <functional>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

namespace isoindex
{

/// Some reading, which a background thread or else the first thread that needs it carries out.
class PendingRead
{
public:
  explicit PendingRead(std::function<void()> read) : read_(std::move(read)) {}

  /// Returns once it is done, and throws what it threw.
  void finish();

  /// Returns once it is done or can no longer begin.
  void cancel() noexcept;

  /// Reads, unless another thread has begun to.
  void run() noexcept;

private:
  enum class State : std::uint8_t
  {
    Waiting,
    Reading,
    Done
  };

  std::function<void()> read_;
  std::exception_ptr failure_;
  std::atomic<State> state_ = State::Waiting;
};

/// Its threads start when they are first needed.
class ReadAhead
{
public:
  /// The read is dropped if its owner lets go of it before its turn. Any thread may call this.
  void start(const std::shared_ptr<PendingRead>& read);

private:
  void work(const std::stop_token& stop);

  std::mutex mutex_;
  std::condition_variable_any changed_;
  std::deque<std::weak_ptr<PendingRead>> queue_;
  std::size_t idle_ = 0;
  std::vector<std::jthread> threads_; ///< They end first.
};

} // namespace isoindex
