// A buffer of serialised values for another rank. All ranks must run the same program on the same
// architecture.
#pragma once

#include <algorithm>
#include <cstring>
#include <span>
#include <stdexcept>
#include <type_traits>
#include <vector>

namespace isoindex
{

/// Values are taken in the order in which they were put. Each is trivially copyable, a string or a
/// vector.
class Message
{
public:
  Message() = default;
  explicit Message(std::size_t size) : bytes_(size) {}

  template <typename T>
  static Message of(const T& value)
  {
    Message message;
    message.put(value);
    return message;
  }

  std::span<std::byte> bytes() { return bytes_; }
  bool hasMore() const { return taken_ < bytes_.size(); }

  void putBytes(const void* data, std::size_t size)
  {
    const std::size_t before = bytes_.size();
    bytes_.resize(before + size);
    std::copy_n(static_cast<const std::byte*>(data), size, bytes_.data() + before);
  }

  /// The returned bytes are valid as long as the message.
  const std::byte* takeBytes(std::size_t size)
  {
    if (size > bytes_.size() - taken_)
      throw std::logic_error("The ranks do not run the same request.");
    taken_ += size;
    return bytes_.data() + taken_ - size;
  }

  template <typename T>
  void put(const T& value)
  {
    if constexpr (std::is_trivially_copyable_v<T>)
    {
      putBytes(&value, sizeof(T));
    }
    else
    {
      put(value.size());
      for (const auto& element : value)
        put(element);
    }
  }

  template <typename T>
  T take()
  {
    T value{};
    if constexpr (std::is_trivially_copyable_v<T>)
    {
      std::memcpy(static_cast<void*>(&value), takeBytes(sizeof(T)), sizeof(T));
    }
    else
    {
      value.resize(take<std::size_t>());
      for (auto& element : value)
        element = take<typename T::value_type>();
    }
    return value;
  }

private:
  std::vector<std::byte> bytes_;
  std::size_t taken_ = 0;
};

} // namespace isoindex
