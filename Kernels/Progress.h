// How long work reports its progress and is stopped.
#pragma once

#include <functional>
#include <stdexcept>

namespace isoindex
{

/// Takes the share of the work that is done, from 0 to 1. It is called only on the thread that
/// started the work, and may throw `Cancelled`. It may be empty.
using Progress = std::function<void(double)>;

struct Cancelled : std::runtime_error
{
  Cancelled() : std::runtime_error("cancelled") {}
};

} // namespace isoindex
