// Memory for one output array, which grows without being copied.
#pragma once

#include <cstddef>

namespace isoindex
{

/// Growing moves page tables, never bytes, and a page costs memory only once it is written. So a
/// surface is written once, into its final arrays, although its size is known only at the end.
class OutputBuffer
{
public:
  /// While one of these lives, the large arrays of the surface that was freed last are kept for the
  /// next, which then meets no page faults. The system may take their pages back at any time.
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

  /// Starts from the memory that a freed buffer of this role left, if there is any.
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

  /// Gives back all pages after the first `bytes`.
  void trim(std::size_t bytes);

  /// Hands the memory over. The new owner passes it to `free`.
  void* release();
  static void free(void* released);

private:
  void* data_ = nullptr;
  std::size_t capacity_ = 0;
  std::size_t role_ = 0;
};

} // namespace isoindex
