// Stops a result from growing beyond the available memory.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <stdexcept>

namespace isoindex
{

/// Thrown when a result does not fit in memory. It carries the size that the result would have had.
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
  /// Returns how many more bytes the process may allocate. If it is empty, there is no limit.
  std::function<std::size_t()> available;

  /// Whether to stop early when extrapolation says that the result will not fit. The estimate can
  /// be wrong.
  bool extrapolates = true;

  std::size_t limit = 0; ///< The bytes allowed for the whole result, at the last check.
  std::size_t nextLook = std::size_t{8} << 20;
  std::size_t taken = 0;

  /// Whether the result may grow to `bytes`. `share` is the fraction of the work that is done.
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
