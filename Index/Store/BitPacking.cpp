#include "Index/Store/BitPacking.h"

#include "Index/Store/Error.h"
#include "Index/Store/Lanes.h"

#include <algorithm>
#include <array>
#include <bit>

namespace isoindex
{
namespace
{

/// A group is four vectors. Each lane is a separate bit stream, and all lanes use the same width.
template <typename U>
struct Packing : Lanes<U>
{
  using typename Lanes<U>::Vector;
  using Lanes<U>::bytes;
  using Lanes<U>::load;
  using Lanes<U>::store;
  static constexpr unsigned bits = 8 * sizeof(U);
  static constexpr std::size_t perGroup = packedGroup / bytes;

  /// Reading and writing touch the word after the one that a number starts in.
  static std::size_t sizeFor(std::span<const std::byte> widths)
  {
    std::size_t total = 0;
    for (const std::byte width : widths)
      total += static_cast<std::size_t>(width);
    return widths.size() + (perGroup * total / bits + 2) * bytes;
  }

  static std::byte widthOf(const std::byte* group)
  {
    const Vector any =
        load(group) | load(group + bytes) | load(group + 2 * bytes) | load(group + 3 * bytes);
    const auto halves = std::bit_cast<std::array<std::uint64_t, 2>>(any);
    std::uint64_t folded = halves[0] | halves[1];
    for (unsigned shift = 32; shift >= bits; shift /= 2)
      folded |= folded >> shift;
    return static_cast<std::byte>(std::bit_width(static_cast<U>(folded)));
  }

  static std::size_t pack(std::span<const std::byte> numbers, std::span<std::byte> out)
  {
    const std::span widths = out.first(std::min(numbers.size() / packedGroup, out.size()));
    for (std::size_t group = 0; group < widths.size(); ++group)
      widths[group] = widthOf(&numbers[group * packedGroup]);
    const std::size_t size = sizeFor(widths);
    if (size > out.size())
      return 0;
    std::byte* const words = out.data() + widths.size();
    std::fill(out.data() + size - 2 * bytes, out.data() + size, std::byte{0});
    store(Vector{}, words);
    const std::byte* next = numbers.data();
    std::size_t position = 0;
    for (const std::byte width : widths)
      for (std::size_t part = 0; part < perGroup;
           ++part, next += bytes, position += static_cast<unsigned>(width))
      {
        std::byte* const word = words + position / bits * bytes;
        const unsigned shift = position % bits;
        const Vector own = load(next);
        store(load(word) | own << shift, word);
        store(own >> 1 >> (bits - 1 - shift), word + bytes);
      }
    return size;
  }

  static void unpack(std::span<const std::byte> packed, std::span<std::byte> numbers)
  {
    const std::span widths = packed.first(std::min(numbers.size() / packedGroup, packed.size()));
    if (sizeFor(widths) != packed.size() || std::ranges::max(widths) > std::byte{bits})
      throw CorruptData("a block cannot be unpacked");
    const std::byte* const words = packed.data() + widths.size();
    std::byte* next = numbers.data();
    std::size_t position = 0;
    for (const std::byte given : widths)
    {
      const auto width = static_cast<unsigned>(given);
      const auto mask = static_cast<U>(width > 0 ? ~std::uint64_t{0} >> (64 - width) : 0);
      for (std::size_t part = 0; part < perGroup; ++part, next += bytes, position += width)
      {
        const std::byte* const word = words + position / bits * bytes;
        const unsigned shift = position % bits;
        store((load(word) >> shift | load(word + bytes) << 1 << (bits - 1 - shift)) & mask, next);
      }
    }
  }
};

} // namespace

std::size_t packBits(std::span<const std::byte> numbers, std::size_t numberBytes,
                     std::span<std::byte> out)
{
  return withUnsigned(numberBytes, [&]<typename U>(U) { return Packing<U>::pack(numbers, out); });
}

void unpackBits(std::span<const std::byte> packed, std::size_t numberBytes,
                std::span<std::byte> numbers)
{
  withUnsigned(numberBytes, [&]<typename U>(U) { Packing<U>::unpack(packed, numbers); });
}

} // namespace isoindex
