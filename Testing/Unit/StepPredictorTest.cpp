// What is prefetched, and that it stops when asked.
#include "Index/Query/Common/StepPredictor.h"
#include "Index/Query/Common/Prefetcher.h"

#include <gtest/gtest.h>

#include <atomic>
#include <semaphore>

namespace isoindex::test
{
namespace
{

std::optional<std::size_t> guessAfter(std::initializer_list<std::size_t> shown)
{
  StepPredictor playback;
  std::optional<std::size_t> guess;
  for (const std::size_t step : shown)
    guess = playback.after(step, 20);
  return guess;
}

TEST(StepPredictor, FollowsTheDirectionAndASteadyStride)
{
  EXPECT_EQ(guessAfter({5}), std::nullopt);
  EXPECT_EQ(guessAfter({5, 6}), 7);
  EXPECT_EQ(guessAfter({5, 6, 6}), std::nullopt);
  EXPECT_EQ(guessAfter({5, 6, 5}), 4);
  EXPECT_EQ(guessAfter({2, 9}), 10);
  EXPECT_EQ(guessAfter({2, 5, 8}), 11);
  EXPECT_EQ(guessAfter({18, 19}), std::nullopt);
  EXPECT_EQ(guessAfter({18, 19, 0}), 1);
  EXPECT_EQ(guessAfter({1, 0, 19}), 18);
}

TEST(Prefetcher, StopsAJobAndTakesItUpAgainUnlessItsOwnerReplacesIt)
{
  std::binary_semaphore started(0);
  std::atomic<int> runs = 0;
  std::atomic<int> stops = 0;
  const auto endless = [&](const std::stop_token& token)
  {
    ++runs;
    started.release();
    while (!token.stop_requested())
      std::this_thread::yield();
    ++stops;
  };
  const std::array<int, 2> owners{};
  Prefetcher prefetcher;
  prefetcher.resume(owners.data(), endless);
  started.acquire();
  prefetcher.stop();
  EXPECT_EQ(stops, 1);

  prefetcher.resume(&owners[1], [](const std::stop_token&) { throw std::runtime_error("fault"); });
  started.acquire();
  EXPECT_EQ(runs, 2);
  prefetcher.resume(owners.data(), [&](const std::stop_token&) { started.release(); });
  started.acquire();
  EXPECT_EQ(runs, 2);
  EXPECT_EQ(stops, 2);
}

} // namespace
} // namespace isoindex::test
