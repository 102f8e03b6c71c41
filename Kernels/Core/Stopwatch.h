// Accumulates the time that a thread spends in each pass.
#pragma once

#include <chrono>

namespace isoindex
{

class Stopwatch
{
public:
  /// Adds the seconds since the start or the last lap.
  void lap(double& total)
  {
    const Clock::time_point now = Clock::now();
    total += std::chrono::duration<double>(now - last_).count();
    last_ = now;
  }

private:
  using Clock = std::chrono::steady_clock;

  Clock::time_point last_ = Clock::now();
};

} // namespace isoindex
