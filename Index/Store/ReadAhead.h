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

/// A read that is performed by a background thread, or else by the first thread that needs its
/// result.
class PendingRead
{
public:
  explicit PendingRead(std::function<void()> read) : read_(std::move(read)) {}

  /// Waits for the read, and rethrows its exception.
  void finish();

  /// Prevents the read from starting, or waits for it if it has started.
  void cancel() noexcept;

  /// Performs the read, unless another thread has already started it.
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
  /// Queues a read. It is dropped if its owner releases it before it starts. Thread-safe.
  void start(const std::shared_ptr<PendingRead>& read);

private:
  void work(const std::stop_token& stop);

  std::mutex mutex_;
  std::condition_variable_any changed_;
  std::deque<std::weak_ptr<PendingRead>> queue_;
  std::size_t idle_ = 0;
  std::vector<std::jthread> threads_; ///< Declared last, so that they are joined first.
};

} // namespace isoindex
