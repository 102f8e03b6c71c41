// Hashes of exact positions, which identify points and edges across pieces that share no ids.
#pragma once

#include "Kernels/Core/ArrayView.h"
#include "Kernels/Core/KeyNumbers.h"

#include <bit>

namespace isoindex
{

/// A hash finaliser: every output bit depends on every input bit.
inline std::uint64_t mixBits(std::uint64_t bits)
{
  bits = (bits ^ bits >> 32U) * 0x9e3779b97f4a7c15U;
  bits = (bits ^ bits >> 29U) * 0xc2b2ae3d27d4eb4fU;
  return bits ^ bits >> 32U;
}

/// Combines a position and an existing key into a 128-bit hash.
inline PairKey keyOfPosition(const Point& position, PairKey key = {})
{
  for (const double coordinate : position)
  {
    const auto bits = std::bit_cast<std::uint64_t>(coordinate + 0.0); // Turns -0 into 0.
    key.a = mixBits(key.a + 1 + bits);
    key.b = mixBits(key.b + key.a) + bits;
  }
  return key;
}

inline PairKey keyOfEdge(const Point& start, const Point& end, std::uint64_t isovalue)
{
  return keyOfPosition(end, keyOfPosition(start, {0, isovalue}));
}

} // namespace isoindex
