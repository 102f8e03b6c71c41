// Lists the set bits of a bit array without a branch on any of them.
#pragma once

#include "Kernels/Grid/Bits.h"

#include <array>

namespace isoindex
{

/// For each byte value, the indices of its set bits, padded with zeros.
inline constexpr auto placesOfBits = []
{
  std::array<std::array<std::uint8_t, 8>, 256> table{};
  for (unsigned byte = 0; byte < table.size(); ++byte)
    for (std::uint8_t place = 0, count = 0; place < 8; ++place)
      if ((byte >> place & 1U) != 0)
        table[byte][count++] = place;
  return table;
}();

/// Describes a sparse bit array, which keeps only some groups of words of a longer one.
struct WordGroups
{
  static constexpr std::size_t wordsEach = 4;

  const std::uint32_t* starts = nullptr; ///< The first bit position of each.
  std::size_t words = 0;                 ///< The total over all groups.
};

/// Writes the positions that the set bits have in the longer array, and returns their
/// number. `nonZero` has room for each byte. Both lists need 8 spare elements, and `bits` 8 words.
std::size_t listBits(const Word* bits, const WordGroups& groups, std::uint32_t* nonZero,
                     std::uint32_t* out);

} // namespace isoindex
