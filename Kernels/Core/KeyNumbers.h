// A hash table that numbers keys in order of first appearance. It welds points by their edge.
#pragma once

#include "Kernels/Core/ReadThenWrite.h"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace isoindex
{

/// A 128-bit key. It is left uninitialised, so that large arrays of keys are cheap to create.
struct PairKey
{
  std::uint64_t a;
  std::uint64_t b;

  bool operator==(const PairKey&) const = default;
};

/// An open-addressing table of indices into a dense array of keys. `Number` must be able to hold
/// the count of keys.
template <typename Number>
class KeyNumbers
{
public:
  KeyNumbers() { reset(0); }

  void reset(std::size_t expected)
  {
    keys_.clear();
    makeSlots(std::bit_ceil(2 * expected + 16));
  }

  const std::vector<PairKey>& keys() const { return keys_; }

  /// Returns the key's number. A new key gets the next unused one.
  Number numberOf(const PairKey& key)
  {
    std::size_t slot = slotOf(key);
    for (; slots_[slot] != 0; slot = (slot + 1) & mask_)
      if (keys_[slots_[slot] - 1] == key)
        return slots_[slot] - 1;
    keys_.push_back(key);
    const auto count = static_cast<Number>(keys_.size());
    slots_[slot] = count;
    if (2 * keys_.size() > mask_)
      grow();
    return count - 1;
  }

  /// `numberOf` for many keys. It avoids branching on whether a key is new, which is unpredictable.
  void numberAll(std::span<const PairKey> wanted, Number* __restrict numbers)
  {
    auto count = static_cast<Number>(keys_.size());
    while (2 * (count + wanted.size()) > mask_)
      grow();
    keys_.resize(count + wanted.size());
    PairKey* const __restrict keys = keys_.data();
    Number* const __restrict slots = slots_.data();
    const auto number = [&](std::size_t i, std::size_t slot)
    {
      const PairKey key = wanted[i];
      keys[count] = key;
      for (;; slot = (slot + 1) & mask_)
      {
        const Number isNew = slots[slot] == 0 ? 1 : 0;
        const Number held = slots[slot] | (-isNew & (count + 1));
        if (((keys[held - 1].a ^ key.a) | (keys[held - 1].b ^ key.b)) != 0) [[unlikely]]
          continue;
        slots[slot] = held;
        *numbers++ = held - 1;
        count += isNew;
        break;
      }
    };
    readThenWrite<4>(
        wanted.size(), [&](std::size_t i) { return slotOf(wanted[i]); }, number);
    keys_.resize(count);
  }

  void prefetch(const PairKey& key) const { __builtin_prefetch(&slots_[slotOf(key)]); }

private:
  std::size_t slotOf(const PairKey& key) const
  {
    return (key.a * 0x9e3779b97f4a7c15U + key.b * 0xc2b2ae3d27d4eb4fU) >> shift_;
  }

  void makeSlots(std::size_t count)
  {
    slots_.assign(count, 0);
    mask_ = count - 1;
    shift_ = std::countl_zero(mask_);
  }

  [[gnu::noinline]] void grow()
  {
    makeSlots((slots_.size() < (1U << 20U) ? 4 : 2) * slots_.size());
    Number count = 0;
    for (const PairKey& key : keys_)
    {
      std::size_t slot = slotOf(key);
      while (slots_[slot] != 0)
        slot = (slot + 1) & mask_;
      slots_[slot] = ++count;
    }
  }

  std::vector<PairKey> keys_;
  std::vector<Number> slots_; ///< A key's number plus one, or zero if the slot is empty.
  std::size_t mask_ = 0;
  int shift_ = 0;
};

} // namespace isoindex
