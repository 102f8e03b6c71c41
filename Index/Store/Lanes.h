// 128-bit vectors of unsigned numbers, which every processor has. Decoding a block is bound by
// memory, so wider vectors gain little.
#pragma once

#include <cstdint>
#include <cstring>

namespace isoindex
{

template <typename U>
struct Lanes
{
  static constexpr std::size_t bytes = 16;
  static constexpr std::size_t count = bytes / sizeof(U);
  using Vector __attribute__((vector_size(bytes))) = U;

  static Vector load(const void* from)
  {
    Vector vector;
    std::memcpy(&vector, from, bytes);
    return vector;
  }

  static void store(Vector vector, void* to) { std::memcpy(to, &vector, bytes); }
};

template <typename Function>
decltype(auto) withUnsigned(std::size_t bytes, Function&& function)
{
  if (bytes == 1)
    return function(std::uint8_t{});
  if (bytes == 2)
    return function(std::uint16_t{});
  if (bytes == 4)
    return function(std::uint32_t{});
  return function(std::uint64_t{});
}

} // namespace isoindex
