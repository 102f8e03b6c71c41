// Lists the set bits of a bit array without a branch on any of them.
#pragma once

#include "Kernels/Grid/Bits.h"

#include <array>

namespace isoindex
{

/// For each byte, the places of its set bits. The rest is zero.
inline constexpr auto placesOfBits = []
{
  std::array<std::array<std::uint8_t, 8>, 256> table{};
  for (unsigned byte = 0; byte < table.size(); ++byte)
    for (std::uint8_t place = 0, count = 0; place < 8; ++place)
      if ((byte >> place & 1U) != 0)
        table[byte][count++] = place;
  return table;
}();

/// Writes the positions of the set bits in the words from `first` to `end`, and returns their
/// number. `busy` has room for each byte. Both lists need 8 spare elements, and `bits` 8 words.
std::size_t listBits(const Word* bits, std::size_t first, std::size_t end, std::uint32_t* busy,
                     std::uint32_t* out);

} // namespace isoindex
