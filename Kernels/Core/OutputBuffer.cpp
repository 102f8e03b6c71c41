#include "Kernels/Core/OutputBuffer.h"

#include "Kernels/Core/HugePages.h"

#include <unistd.h>

#include <algorithm>
#include <mutex>
#include <unordered_map>
#include <utility>

namespace isoindex
{
namespace
{

constexpr std::size_t firstCapacity = 8 * hugePage;

struct Registry
{
  std::mutex mutex;
  std::unordered_map<void*, OutputBuffer> released; ///< VTK frees an array by its address alone.
  std::unordered_map<std::size_t, OutputBuffer> spareByRole;
  int recyclers = 0;
};

Registry& registry()
{
  // Never destroyed: an array may outlive this library's static objects.
  static auto* const instance = new Registry;
  return *instance;
}

} // namespace

OutputBuffer::Recycling::Recycling()
{
  const std::lock_guard lock(registry().mutex);
  ++registry().recyclers;
}

OutputBuffer::Recycling::~Recycling()
{
  const std::lock_guard lock(registry().mutex);
  --registry().recyclers;
  registry().spareByRole.clear();
}

OutputBuffer::OutputBuffer(OutputBuffer&& other) noexcept
{
  *this = std::move(other);
}

OutputBuffer& OutputBuffer::operator=(OutputBuffer&& other) noexcept
{
  std::swap(data_, other.data_);
  std::swap(capacity_, other.capacity_);
  std::swap(role_, other.role_);
  return *this;
}

OutputBuffer::~OutputBuffer()
{
  trim(0);
}

OutputBuffer OutputBuffer::recycled(std::size_t role)
{
  const std::lock_guard lock(registry().mutex);
  OutputBuffer buffer;
  if (const auto spare = registry().spareByRole.extract(role))
    buffer = std::move(spare.mapped());
  buffer.role_ = role;
  return buffer;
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
  const std::size_t kept =
      roundUp(bytes, bytes > hugePage ? hugePage : static_cast<std::size_t>(sysconf(_SC_PAGESIZE)));
  if (kept >= capacity_)
    return;
  munmap(as<std::byte>() + kept, capacity_ - kept);
  capacity_ = kept;
  if (kept == 0)
    data_ = nullptr;
}

void* OutputBuffer::release()
{
  void* const data = data_;
  if (data != nullptr)
  {
    const std::lock_guard lock(registry().mutex);
    registry().released.emplace(data, std::move(*this));
  }
  return data;
}

void OutputBuffer::free(void* released)
{
  const std::lock_guard lock(registry().mutex);
  const auto entry = registry().released.extract(released);
  if (!entry || registry().recyclers == 0)
    return;
  OutputBuffer& buffer = entry.mapped();
  // MADV_FREE on part of a huge page would split it, which costs more than it saves.
  if (buffer.capacity_ < hugePage || madvise(buffer.data_, buffer.capacity_, MADV_FREE) == 0)
    registry().spareByRole[buffer.role_] = std::move(buffer);
}

} // namespace isoindex
