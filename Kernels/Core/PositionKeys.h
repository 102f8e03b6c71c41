// Identities for the points and edges of pieces that share no ids: hashes of exact positions.
#pragma once

#include "Kernels/Core/ArrayView.h"
#include "Kernels/Core/KeyNumbers.h"

#include <bit>

namespace isoindex
{

/// Every bit of the result depends on every bit given.
inline std::uint64_t mixBits(std::uint64_t bits)
{
  bits = (bits ^ bits >> 32U) * 0x9e3779b97f4a7c15U;
  bits = (bits ^ bits >> 29U) * 0xc2b2ae3d27d4eb4fU;
  return bits ^ bits >> 32U;
}

/// 128 bits, of the position and of what `key` stands for.
inline PairKey keyOfPosition(const Point& position, PairKey key = {})
{
  for (const double coordinate : position)
  {
    const auto bits = std::bit_cast<std::uint64_t>(coordinate + 0.0); // Zero loses its sign.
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
