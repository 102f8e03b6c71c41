#include "Kernels/Grid/ListBits.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "Kernels/Grid/ListBits.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace isoindex::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

/// Writes all eight entries, which is cheaper than an unpredictable branch.
HWY_INLINE std::uint32_t* listByte(std::uint8_t byte, std::uint32_t first, std::uint32_t* out)
{
  const hn::CappedTag<std::uint32_t, 8> d;
  const hn::Rebind<std::uint8_t, decltype(d)> narrow;
  for (std::size_t lane = 0; lane < 8; lane += hn::Lanes(d))
  {
    const auto places = hn::PromoteTo(d, hn::LoadU(narrow, &placesOfBits[byte][lane]));
    hn::StoreU(hn::Add(places, hn::Set(d, first)), d, out + lane);
  }
  return out + hwy::PopCount(byte);
}

/// A bit for each of 64 bytes that is not zero.
HWY_INLINE Word nonZeroBytes(const std::uint8_t* bytes)
{
  const hn::CappedTag<std::uint8_t, wordBits> d;
  Word idle = 0;
  for (std::size_t lane = 0; lane < wordBits; lane += hn::Lanes(d))
  {
    Word bits = 0;
    hn::StoreMaskBits(d, hn::Eq(hn::LoadU(d, bytes + lane), hn::Zero(d)),
                      reinterpret_cast<std::uint8_t*>(&bits));
    idle |= bits << lane;
  }
  return ~idle;
}

std::size_t list(const Word* bits, const WordGroups& groups, std::uint32_t* HWY_RESTRICT nonZero,
                 std::uint32_t* HWY_RESTRICT out)
{
  const auto* bytes = reinterpret_cast<const std::uint8_t*>(bits);
  std::uint32_t* nonZeroEnd = nonZero;
  const std::size_t end = groups.words;
  const std::uint32_t* const starts = groups.starts;
  constexpr std::uint32_t bytesEach = 8 * WordGroups::wordsEach;
  for (std::size_t byte = 0; byte < 8 * end; byte += wordBits)
  {
    Word byteBits = nonZeroBytes(bytes + byte) & lowBits(8 * end - byte);
#pragma GCC unroll 8
    for (std::uint32_t part = 0; part < wordBits; part += 8, byteBits >>= 8)
      nonZeroEnd = listByte(static_cast<std::uint8_t>(byteBits), byte + part, nonZeroEnd);
  }
  std::uint32_t* next = out;
#pragma GCC unroll 2
  for (const std::uint32_t* byte = nonZero; byte < nonZeroEnd; ++byte)
    next = listByte(bytes[*byte], starts[*byte / bytesEach] + 8 * (*byte % bytesEach), next);
  return next - out;
}

} // namespace isoindex::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace isoindex
{

HWY_EXPORT(list);

std::size_t listBits(const Word* bits, const WordGroups& groups, std::uint32_t* nonZero,
                     std::uint32_t* out)
{
  return HWY_DYNAMIC_DISPATCH(list)(bits, groups, nonZero, out);
}

} // namespace isoindex
#endif
