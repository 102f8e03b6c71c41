#include "Index/Store/ReadAhead.h"

#include <pthread.h>

#include <system_error>

namespace isoindex
{

void PendingRead::run() noexcept
{
  if (State expected = State::Waiting; !state_.compare_exchange_strong(expected, State::Reading))
    return;
  try
  {
    read_();
  }
  catch (...)
  {
    failure_ = std::current_exception();
  }
  state_ = State::Done;
  state_.notify_all();
}

void PendingRead::cancel() noexcept
{
  State expected = State::Waiting;
  state_.compare_exchange_strong(expected, State::Done);
  state_.wait(State::Reading);
}

void PendingRead::finish()
{
  run();
  state_.wait(State::Reading);
  if (failure_)
    std::rethrow_exception(failure_);
}

void ReadAhead::start(const std::shared_ptr<PendingRead>& read)
{
  constexpr std::size_t mostThreads = 8;
  const std::lock_guard lock(mutex_);
  queue_.push_back(read);
  try
  {
    if (queue_.size() > idle_ && threads_.size() < mostThreads)
      threads_.emplace_back([this](const std::stop_token& stop) { work(stop); });
  }
  catch (const std::system_error&)
  {
    queue_.pop_back(); // No thread could be started, so the read's owner performs it.
  }
  changed_.notify_one();
}

void ReadAhead::work(const std::stop_token& stop)
{
  pthread_setname_np(pthread_self(), "isoindex-read");
  for (std::unique_lock lock(mutex_);;)
  {
    ++idle_;
    if (!changed_.wait(lock, stop, [&] { return !queue_.empty(); }))
      return;
    --idle_;
    const std::shared_ptr<PendingRead> read = queue_.front().lock();
    queue_.pop_front();
    lock.unlock();
    if (read)
      read->run();
    lock.lock();
  }
}

} // namespace isoindex
