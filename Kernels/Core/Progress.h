// How long work reports its progress and is stopped.
#pragma once

#include <functional>
#include <stdexcept>

namespace isoindex
{

/// Takes the share of the work that is done, from 0 to 1. It is called only on the thread that
/// started the work, and may throw `Cancelled`. It may be empty.
using Progress = std::function<void(double)>;

/// For a step of some work that takes it from one share to another.
inline Progress subProgress(const Progress& progress, double from, double to)
{
  return [&progress, from, to](double share)
  {
    if (progress)
      progress(from + share * (to - from));
  };
}

/// For one of `count` equal steps.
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
