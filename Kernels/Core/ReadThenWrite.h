// A loop for scatter operations, where the values read determine the addresses written.
#pragma once

#include <array>
#include <cstddef>

namespace isoindex
{

/// Calls `write(i, read(i))` for each i below `count`, doing `Group` reads before their writes.
/// Many cloud hosts disable speculative store bypass, so a load waits until all earlier stores have
/// their addresses. A plain loop then pays the full latency of every read.
template <std::size_t Group, typename Read, typename Write>
[[gnu::always_inline]] inline void readThenWrite(std::size_t count, Read read, Write write)
{
  std::size_t first = 0;
  for (; first + Group <= count; first += Group)
  {
    std::array<decltype(read(first)), Group> values;
#pragma GCC unroll 8
    for (std::size_t i = 0; i < Group; ++i)
      values[i] = read(first + i);
#pragma GCC unroll 8
    for (std::size_t i = 0; i < Group; ++i)
      write(first + i, values[i]);
  }
  for (; first < count; ++first)
    write(first, read(first));
}

} // namespace isoindex
