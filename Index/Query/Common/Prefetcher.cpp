#include "Index/Query/Common/Prefetcher.h"

#include "Kernels/Parallel/CoreAssignment.h"

#include <pthread.h>

#include <memory>

namespace isoindex
{

void Prefetcher::resume(const void* owner, Job job)
{
  stop();
  jobs_.remove_if([&](const auto& entry) { return entry.first == owner; });
  if (job)
    jobs_.emplace_back(owner, std::move(job));
  if (jobs_.empty())
    return;
  const auto cores = std::make_shared<CoreAssignment>();
  cores->take();
  const auto work = [this, cores](const std::stop_token& token)
  {
    cores->take();
    for (; !jobs_.empty(); jobs_.pop_front())
    {
      try
      {
        jobs_.front().second(token);
      }
      catch (const std::exception&)
      {
        continue;
      }
      if (token.stop_requested())
        return;
    }
  };
  try
  {
    thread_ = std::jthread(work);
    pthread_setname_np(thread_.native_handle(), "isoindex-ahead");
  }
  catch (const std::system_error&)
  {
    jobs_.clear(); // No thread could be started. Queries work without prefetching.
  }
}

} // namespace isoindex
