// A working array that is reused from brick to brick.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>

namespace isoindex
{

/// Unlike std::vector it leaves new elements uninitialised, so unused capacity costs no memory.
template <typename T>
class Scratch
{
public:
  /// Ensures room for `count` elements, and preserves the first `keep`.
  T* ensure(std::size_t count, std::size_t keep = 0)
  {
    if (count > capacity_)
    {
      const std::size_t capacity = count + count / 2;
      auto grown = std::make_unique_for_overwrite<T[]>(capacity);
      std::copy_n(data_.get(), keep, grown.get());
      data_ = std::move(grown);
      capacity_ = capacity;
    }
    return data_.get();
  }

  T* data() const { return data_.get(); }

private:
  std::unique_ptr<T[]> data_;
  std::size_t capacity_ = 0;
};

} // namespace isoindex
