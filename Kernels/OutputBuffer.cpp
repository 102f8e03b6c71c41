#include "Kernels/OutputBuffer.h"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <mutex>
#include <new>
#include <unordered_map>
#include <utility>

namespace isoindex
{
namespace
{

constexpr std::size_t hugePage = std::size_t{2} << 20;
constexpr std::size_t firstCapacity = 8 * hugePage;

std::size_t roundUp(std::size_t value, std::size_t unit)
{
  return (value + unit - 1) / unit * unit;
}

/// Address space that starts at a huge page.
void* mapAligned(std::size_t bytes)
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

/// VTK frees an array by its address alone, and munmap needs the size too.
struct Released
{
  std::mutex mutex;
  std::unordered_map<void*, std::size_t> sizes;
};

Released& released()
{
  // Never destroyed: an array may outlive this library's static objects.
  static auto* const instance = new Released;
  return *instance;
}

} // namespace

OutputBuffer::OutputBuffer(OutputBuffer&& other) noexcept
    : data_(std::exchange(other.data_, nullptr)), capacity_(std::exchange(other.capacity_, 0))
{
}

OutputBuffer& OutputBuffer::operator=(OutputBuffer&& other) noexcept
{
  std::swap(data_, other.data_);
  std::swap(capacity_, other.capacity_);
  return *this;
}

OutputBuffer::~OutputBuffer()
{
  trim(0);
}

void OutputBuffer::reserve(std::size_t bytes, bool hugePages)
{
  if (bytes <= capacity_)
    return;
  const std::size_t capacity = roundUp(std::max(2 * bytes, firstCapacity), hugePage);
  void* target = mapAligned(capacity);
  if (data_ != nullptr &&
      mremap(data_, capacity_, capacity, MREMAP_MAYMOVE | MREMAP_FIXED, target) == MAP_FAILED)
  {
    munmap(target, capacity);
    throw std::bad_alloc();
  }
  if (hugePages || data_ != nullptr)
    madvise(target, capacity, MADV_HUGEPAGE);
  data_ = target;
  capacity_ = capacity;
}

void OutputBuffer::trim(std::size_t bytes)
{
  const std::size_t kept = roundUp(bytes, static_cast<std::size_t>(sysconf(_SC_PAGESIZE)));
  if (kept >= capacity_)
    return;
  munmap(as<std::byte>() + kept, capacity_ - kept);
  capacity_ = kept;
  if (kept == 0)
    data_ = nullptr;
}

void* OutputBuffer::release()
{
  if (data_ != nullptr)
  {
    const std::lock_guard lock(released().mutex);
    released().sizes.emplace(data_, capacity_);
  }
  capacity_ = 0;
  return std::exchange(data_, nullptr);
}

void OutputBuffer::free(void* released)
{
  const std::lock_guard lock(isoindex::released().mutex);
  if (const auto entry = isoindex::released().sizes.extract(released))
    munmap(released, entry.mapped());
}

} // namespace isoindex
