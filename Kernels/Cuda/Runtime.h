// A stream and its memory, on a GPU or else on Thrust's TBB system. This file
// is all that differs between the two.
#pragma once

#include "Kernels/Core/HostDevice.h"
#include "Kernels/Cuda/Device.h"

#include <thrust/execution_policy.h>
#include <thrust/for_each.h>
#include <thrust/iterator/counting_iterator.h>

#include <cstring>
#include <functional>
#include <string>

namespace isoindex::device
{

#ifdef __CUDACC__

inline void check(cudaError_t status)
{
  if (status == cudaSuccess)
    return;
  cudaGetLastError(); // Otherwise a later call would report it again.
  throw DeviceError(cudaGetErrorString(status));
}

inline int gpuCount()
{
  int driver = 0;
  if (cudaDriverGetVersion(&driver) != cudaSuccess || driver == 0)
    throw DeviceError("no NVIDIA driver is installed");
  int count = 0;
  check(cudaGetDeviceCount(&count));
  if (count == 0)
    throw DeviceError("no GPU was found");
  return count;
}

inline int currentGpu()
{
  int gpu = 0;
  check(cudaGetDevice(&gpu));
  return gpu;
}

inline bool trySelectGpu(int gpu) noexcept
{
  return cudaSetDevice(gpu) == cudaSuccess;
}

inline std::string nameOfGpu(int gpu)
{
  cudaDeviceProp properties{};
  check(cudaGetDeviceProperties(&properties, gpu));
  return properties.name;
}

/// Of the current GPU.
inline std::size_t freeMemory()
{
  std::size_t free = 0;
  std::size_t total = 0;
  check(cudaMemGetInfo(&free, &total));
  return free;
}

inline std::shared_ptr<void> allocate(std::size_t bytes, bool pinned)
{
  void* memory = nullptr;
  check(pinned ? cudaMallocHost(&memory, bytes) : cudaMalloc(&memory, bytes));
  return {memory, [pinned](void* own) { pinned ? cudaFreeHost(own) : cudaFree(own); }};
}

class Stream
{
public:
  /// On the current GPU.
  Stream() { check(cudaStreamCreateWithFlags(&stream_, cudaStreamNonBlocking)); }
  Stream(const Stream&) = delete;
  Stream& operator=(const Stream&) = delete;
  ~Stream()
  {
    cudaStreamSynchronize(stream_);
    cudaStreamDestroy(stream_);
  }

  void copy(void* to, const void* from, std::size_t bytes)
  {
    check(cudaMemcpyAsync(to, from, bytes, cudaMemcpyDefault, stream_));
  }
  void wait() { check(cudaStreamSynchronize(stream_)); }

  template <typename Allocator>
  auto policy(Allocator& allocator)
  {
    return thrust::cuda::par_nosync(allocator).on(stream_);
  }

private:
  cudaStream_t stream_ = nullptr;
};

#else

inline int gpuCount()
{
  return 1;
}

inline int currentGpu()
{
  return 0;
}

inline bool trySelectGpu(int /*gpu*/) noexcept
{
  return true;
}

inline std::string nameOfGpu(int /*gpu*/)
{
  return "Thrust on TBB";
}

/// Deliberately small, so that tests on small data use many batches.
inline std::size_t freeMemory()
{
  return std::size_t{64} << 20;
}

inline std::shared_ptr<void> allocate(std::size_t bytes, bool /*pinned*/)
{
  // As on a GPU, new memory is not zero.
  void* memory = std::memset(::operator new(bytes), 0xcd, bytes);
  return {memory, [](void* own) { ::operator delete(own); }};
}

/// It delays copies as long as a real stream might, so that tests catch a missing `wait`.
class Stream
{
public:
  void copy(void* to, const void* from, std::size_t bytes)
  {
    copies_.emplace_back([=] { std::memcpy(to, from, bytes); });
  }
  void wait()
  {
    for (const std::function<void()>& copy : std::exchange(copies_, {}))
      copy();
  }

  template <typename Allocator>
  auto policy(Allocator& /*allocator*/)
  {
    wait();
    return thrust::device;
  }

private:
  std::vector<std::function<void()>> copies_;
};

#endif

/// Makes a GPU the calling thread's current one, and then restores the one that the caller had.
class GpuScope
{
public:
  explicit GpuScope(int gpu) : before_(currentGpu())
  {
    if (!trySelectGpu(gpu))
      throw DeviceError("GPU " + std::to_string(gpu) + " cannot be selected");
  }
  GpuScope(const GpuScope&) = delete;
  GpuScope& operator=(const GpuScope&) = delete;
  ~GpuScope() { trySelectGpu(before_); }

private:
  int before_;
};

/// An arena of device arrays. Allocating stalls a GPU, so the nth array of a batch reuses the
/// memory of the nth array of the previous batch.
class Arrays
{
public:
  using value_type = char; ///< Thrust takes its temporaries from here too.

  explicit Arrays(bool pinned) : pinned_(pinned) {}

  void reset() { used_ = 0; }

  template <typename T>
  T* make(std::size_t count)
  {
    blocks_.resize(std::max(blocks_.size(), used_ + 1));
    auto& [memory, size] = blocks_[used_++];
    if (const std::size_t bytes = count * sizeof(T) + 1; bytes > size)
    {
      memory.reset();
      size = 0;
      memory = device::allocate(bytes + bytes / 4, pinned_);
      size = bytes + bytes / 4;
    }
    return static_cast<T*>(memory.get());
  }

  char* allocate(std::ptrdiff_t bytes) { return make<char>(bytes); }
  void deallocate(char* /*memory*/, std::size_t /*bytes*/) {}

private:
  bool pinned_;
  std::size_t used_ = 0;
  std::vector<std::pair<std::shared_ptr<void>, std::size_t>> blocks_;
};

/// The stream and the memory that the passes use.
struct Workspace
{

  auto policy() { return stream.policy(onDevice); }

  template <typename Function>
  void forEach(std::uint32_t count, Function function)
  {
    thrust::for_each_n(policy(), thrust::counting_iterator<std::uint32_t>(0), count, function);
  }

  /// The copy is complete after the next `wait`. A null pointer gives null.
  template <typename T>
  T* download(const T* values, std::size_t count)
  {
    T* const copy = values != nullptr ? pinned.make<T>(count) : nullptr;
    if (copy != nullptr)
      stream.copy(copy, values, count * sizeof(T));
    return copy;
  }

  template <typename T>
  T fetch(const T* value)
  {
    const T* copy = download(value, 1);
    stream.wait();
    return *copy;
  }

  Arrays onDevice{false};
  Arrays pinned{true};
  Stream stream; ///< Declared last, so that it is destroyed first.
};

} // namespace isoindex::device
