// Maps memory for large arrays. Huge pages avoid most of the cost of page faults.
#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <cstdint>
#include <new>

namespace isoindex
{

constexpr std::size_t hugePage = std::size_t{2} << 20;

constexpr std::size_t roundUp(std::size_t value, std::size_t unit)
{
  return (value + unit - 1) / unit * unit;
}

/// Returns memory aligned to a huge page, to be freed with munmap. `bytes` must be a multiple of
/// the page size.
inline std::byte* mapAligned(std::size_t bytes)
{
  void* mapped = mmap(nullptr, bytes + hugePage, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (mapped == MAP_FAILED)
    throw std::bad_alloc();
  const auto address = reinterpret_cast<std::uintptr_t>(mapped);
  const std::size_t head = roundUp(address, hugePage) - address;
  std::byte* aligned = static_cast<std::byte*>(mapped) + head;
  if (head > 0)
    munmap(mapped, head);
  munmap(aligned + bytes, hugePage - head);
  return aligned;
}

} // namespace isoindex
