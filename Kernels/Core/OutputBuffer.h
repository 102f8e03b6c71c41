// Memory for one output array, which grows without being copied.
#pragma once

#include <cstddef>

namespace isoindex
{

/// It grows by mremap, which moves page tables instead of bytes, and a page uses memory only once
/// it is written. A surface can therefore be written directly into its final arrays, although its
/// size is known only at the end.
class OutputBuffer
{
public:
  /// While an instance exists, the large arrays of the last freed surface are kept for the next
  /// one, which avoids its page faults. The system may reclaim their pages at any time.
  class Recycling
  {
  public:
    Recycling();
    Recycling(const Recycling&) = delete;
    Recycling& operator=(const Recycling&) = delete;
    ~Recycling();
  };

  OutputBuffer() = default;
  OutputBuffer(OutputBuffer&& other) noexcept;
  OutputBuffer& operator=(OutputBuffer&& other) noexcept;
  OutputBuffer(const OutputBuffer&) = delete;
  OutputBuffer& operator=(const OutputBuffer&) = delete;
  ~OutputBuffer();

  /// Reuses the memory of the last freed buffer with this role, if there is one.
  static OutputBuffer recycled(std::size_t role);

  template <typename T>
  T* as() const
  {
    return static_cast<T*>(data_);
  }

  std::size_t capacity() const { return capacity_; }

  /// Makes room for at least `bytes`. This may change the address. Huge pages waste time on an
  /// array that stays small. Throws std::bad_alloc.
  void reserve(std::size_t bytes, bool hugePages);

  /// Unmaps all pages after the first `bytes`.
  void trim(std::size_t bytes);

  /// Transfers ownership of the memory. The new owner must pass it to `free`.
  void* release();
  static void free(void* released);

private:
  void* data_ = nullptr;
  std::size_t capacity_ = 0;
  std::size_t role_ = 0;
};

} // namespace isoindex
