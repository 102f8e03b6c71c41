// Stops a result from growing beyond the memory that there is.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <stdexcept>

namespace isoindex
{

/// The result was counted to its end, but not made.
struct TooLarge : std::runtime_error
{
  TooLarge(std::int64_t cells, std::size_t bytes, std::size_t available)
      : std::runtime_error("too large"), cells(cells), bytes(bytes), available(available)
  {
  }

  std::int64_t cells;
  std::size_t bytes;
  std::size_t available;
};

struct MemoryGuard
{
  /// The bytes that the process may still take. With none, there is no limit.
  std::function<std::size_t()> available;

  /// Whether to give up early on a result that is on course to be too large. That can be wrong.
  bool extrapolates = true;

  std::size_t limit = 0; ///< For the whole result, as of the last look.
  std::size_t nextLook = std::size_t{8} << 20;
  std::size_t taken = 0;

  /// Whether the result may grow to `bytes`, with that share of the work done.
  bool allows(std::size_t bytes, double share)
  {
    if (available && bytes >= nextLook)
    {
      limit = taken + available();
      if (bytes > limit || (extrapolates && bytes > limit / 16 &&
                            static_cast<double>(bytes) > share * static_cast<double>(limit)))
        return false;
      nextLook = bytes + std::min((limit - bytes) / 2, limit / 16);
    }
    taken = bytes;
    return true;
  }
};

} // namespace isoindex
