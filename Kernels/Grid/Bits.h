// Arrays of bits in 64-bit words, lowest bit first.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>

namespace isoindex
{

static_assert(std::endian::native == std::endian::little, "bit arrays are also read by the byte");

using Word = std::uint64_t;
constexpr std::size_t wordBits = 64;

constexpr std::size_t wordsFor(std::size_t bits)
{
  return (bits + wordBits - 1) / wordBits;
}

/// A word whose lowest `count` bits are set.
constexpr Word lowBits(std::size_t count)
{
  return count >= wordBits ? ~Word{0} : (Word{1} << count) - 1;
}

/// The 64 bits from `position` on. The word after the one that holds `position` must exist.
inline Word loadBits(const Word* words, std::size_t position)
{
  const Word* at = words + position / wordBits;
  const std::size_t shift = position % wordBits;
  return (at[0] >> shift) | ((at[1] << 1) << (wordBits - 1 - shift));
}

/// ORs `bits` into the array at `position`. As for `loadBits`, the following word must exist.
inline void orBits(Word* words, std::size_t position, Word bits)
{
  Word* at = words + position / wordBits;
  const std::size_t shift = position % wordBits;
  at[0] |= bits << shift;
  at[1] |= (bits >> 1) >> (wordBits - 1 - shift);
}

inline void setBits(Word* words, std::size_t position, std::size_t count)
{
  for (std::size_t done = 0; done < count; done += wordBits)
    orBits(words, position + done, lowBits(count - done));
}

} // namespace isoindex
