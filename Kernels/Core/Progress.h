// Progress reporting and cancellation.
#pragma once

#include <functional>
#include <stdexcept>

namespace isoindex
{

/// A callback that receives the fraction of the work done, from 0 to 1. It is called only on the
/// thread that started the work. It may be empty, and may throw `Cancelled`.
using Progress = std::function<void(double)>;

/// The progress of a stage that covers the fractions `from` to `to` of the whole.
inline Progress subProgress(const Progress& progress, double from, double to)
{
  return [&progress, from, to](double share)
  {
    if (progress)
      progress(from + share * (to - from));
  };
}

/// The progress of stage `number` out of `count` equal stages.
inline Progress stepProgress(const Progress& progress, std::size_t number, std::size_t count)
{
  const auto each = 1 / static_cast<double>(count);
  return subProgress(progress, each * static_cast<double>(number),
                     each * static_cast<double>(number + 1));
}

struct Cancelled : std::runtime_error
{
  Cancelled() : std::runtime_error("cancelled") {}
};

} // namespace isoindex
