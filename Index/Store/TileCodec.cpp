#include "Index/Store/TileCodec.h"

#include "Index/Store/Error.h"
#include "Index/Store/Lanes.h"
#include "Kernels/Core/Scratch.h"
#include "Kernels/Grid/Tiles.h"

#include <bit>
#include <utility>

// No vector is passed to a function that is not inlined, so their calling convention does not
// matter.
#pragma GCC diagnostic ignored "-Wpsabi"

namespace isoindex
{
namespace
{

/// This encoding's number follows those in BlockCodec.cpp.
constexpr std::byte packedTiles{3};

/// The prediction that a tile's samples are stored as differences from. The first plane is always
/// predicted by the base.
enum class Predictor : std::uint8_t
{
  Base,
  BaseWithSignLast, ///< For floats of both signs: it keeps equal exponents close together.
  PlaneBefore,
  TwoPlanesBefore
};

/// A packed bin has a header for each tile, followed by words of one vector each. Each lane of the
/// words is a separate bit stream, and all lanes use the same widths.
template <typename U>
struct TileCodec
{
  static constexpr unsigned bits = 8 * sizeof(U);
  static constexpr std::size_t plane = tileSide * tileSide;
  static constexpr std::size_t wordBytes = std::min<std::size_t>(32, plane * sizeof(U));
  static constexpr std::size_t lanes = wordBytes / sizeof(U);
  static constexpr std::size_t widthCount = std::min<std::size_t>(sizeof(U), tileSide);
  static constexpr std::size_t group =
      tileSamples / widthCount; ///< The number of samples that share one width.
  using Vector __attribute__((vector_size(wordBytes))) = U;
  using Tile = std::array<U, tileSamples>;

  struct [[gnu::packed]] Header
  {
    U base;
    Predictor predictor;
    std::uint8_t widths[widthCount];

    std::size_t bitsPerLane() const
    {
      std::size_t total = 0;
      for (const std::uint8_t width : widths)
        total += width;
      return total * (group / lanes);
    }
  };

  [[gnu::always_inline]] static Vector load(const void* from)
  {
    Vector vector;
    std::memcpy(&vector, from, wordBytes);
    return vector;
  }

  /// Halfway between the least and the greatest difference from the first sample.
  [[gnu::always_inline]] static U middleOf(const U* samples, std::size_t count)
  {
    using Signed = std::make_signed_t<U>;
    Signed low = 0;
    Signed high = 0;
    for (std::size_t i = 0; i < count; ++i)
    {
      const auto difference = static_cast<Signed>(samples[i] - samples[0]);
      low = std::min(low, difference);
      high = std::max(high, difference);
    }
    return static_cast<U>(samples[0] + static_cast<U>(low / 2 + high / 2));
  }

  template <Predictor How>
  [[gnu::always_inline]] static Header predict(Tile tile, Tile& residuals)
  {
    if constexpr (How == Predictor::BaseWithSignLast)
      for (U& sample : tile)
        sample = static_cast<U>(sample << 1 | sample >> (bits - 1));
    const U base = middleOf(tile.data(), How >= Predictor::PlaneBefore ? plane : tile.size());
    Header header{base, How, {}};
#pragma GCC unroll 4
    for (std::size_t first = 0; first < tile.size(); first += group)
    {
      Vector any{};
#pragma GCC unroll 4
      for (std::size_t at = first; at < first + group; at += lanes)
      {
        Vector guess = Vector{} + base;
        if (How >= Predictor::PlaneBefore && at >= plane)
          guess = load(&tile[at - plane]);
        if (How == Predictor::TwoPlanesBefore && at >= 2 * plane)
          guess += guess - load(&tile[at - 2 * plane]);
        const Vector difference = load(&tile[at]) - guess;
        const Vector folded = difference << 1 ^ -(difference >> (bits - 1));
        std::memcpy(&residuals[at], &folded, wordBytes);
        any |= folded;
      }
      std::array<std::uint64_t, wordBytes / 8> parts{};
      std::memcpy(parts.data(), &any, wordBytes);
      std::uint64_t all = 0;
      for (const std::uint64_t part : parts)
        all |= part;
      for (unsigned shift = 32; shift >= bits; shift /= 2)
        all |= all >> shift;
      header.widths[first / group] = std::bit_width(static_cast<U>(all));
    }
    return header;
  }

  template <Predictor How>
  [[gnu::always_inline]] static void takeIfSmaller(const Tile& tile, Header& best, Tile& residuals)
  {
    Tile own;
    if (const Header header = predict<How>(tile, own); header.bitsPerLane() < best.bitsPerLane())
    {
      best = header;
      residuals = own;
    }
  }

  /// Returns the bytes written. `out` must be zero, with room for the headers, the samples and a
  /// word.
  [[gnu::always_inline]] static std::size_t pack(std::span<const Tile> tiles, std::byte* out)
  {
    std::byte* const words = out + tiles.size() * sizeof(Header);
    std::size_t position = 0;
    for (const Tile& tile : tiles)
    {
      Tile residuals;
      Header header = predict<Predictor::Base>(tile, residuals);
      if (sizeof(U) >= 4 && header.bitsPerLane() * lanes >= (bits - 1) * tileSamples)
        takeIfSmaller<Predictor::BaseWithSignLast>(tile, header, residuals);
      if (header.bitsPerLane() > 0)
      {
        takeIfSmaller<Predictor::PlaneBefore>(tile, header, residuals);
        takeIfSmaller<Predictor::TwoPlanesBefore>(tile, header, residuals);
      }
      std::memcpy(std::exchange(out, out + sizeof(Header)), &header, sizeof(Header));
      for (std::size_t at = 0; at < tileSamples; position += header.widths[at / group], at += lanes)
      {
        std::byte* const word = words + position / bits * wordBytes;
        const unsigned shift = position % bits;
        const Vector low = load(word) | load(&residuals[at]) << shift;
        const Vector high = load(&residuals[at]) >> 1 >> (bits - 1 - shift);
        std::memcpy(word, &low, wordBytes);
        std::memcpy(word + wordBytes, &high, wordBytes);
      }
    }
    return tiles.size() * sizeof(Header) + wordsFor(position) * wordBytes;
  }

  static std::size_t wordsFor(std::size_t bitsPerLane)
  {
    return std::max<std::size_t>((bitsPerLane + bits - 1) / bits, 1);
  }

  /// Stores the samples that start at `at` in a tile.
  [[gnu::always_inline]] static void scatter(const Vector& samples, std::size_t at,
                                             std::size_t rowStride, std::size_t planeStride,
                                             U* tile)
  {
    U* const first = tile + at % plane / tileSide * rowStride + at / plane * planeStride;
    if constexpr (sizeof(U) == 4)
    {
      // Shuffles stay in registers, where a copy of each half would go through the stack.
      const auto low = __builtin_shufflevector(samples, samples, 0, 1, 2, 3);
      const auto high = __builtin_shufflevector(samples, samples, 4, 5, 6, 7);
      std::memcpy(first, &low, sizeof(low));
      std::memcpy(first + rowStride, &high, sizeof(high));
      return;
    }
#pragma GCC unroll 4
    for (std::size_t row = 0; row < lanes / tileSide; ++row)
      std::memcpy(first + row * rowStride,
                  reinterpret_cast<const std::byte*>(&samples) + row * tileSide * sizeof(U),
                  tileSide * sizeof(U));
  }

  struct Words
  {
    const std::byte* first = nullptr;
    std::size_t last = 0; ///< The offset of the last word.
    std::size_t position = 0;

    [[gnu::always_inline]] Vector take(unsigned width)
    {
      const std::size_t word = position / bits * wordBytes;
      const unsigned shift = position % bits;
      position += width;
      const auto mask = static_cast<U>(
          bits == 64 && width == 64 ? ~std::uint64_t{0} : (std::uint64_t{1} << width % 64) - 1);
      return (load(first + std::min(word, last)) >> shift |
              load(first + std::min(word + wordBytes, last)) << 1 << (bits - 1 - shift)) &
             mask;
    }
  };

  template <Predictor How>
  [[gnu::always_inline]] static void unpackTile(const Header& header, Words& words,
                                                std::size_t rowStride, std::size_t planeStride,
                                                U* __restrict tile)
  {
    constexpr std::size_t perPlane = plane / lanes;
    Vector guesses[perPlane];
    Vector before[perPlane]{};
#pragma GCC unroll 16
    for (std::size_t at = 0; at < tileSamples; at += lanes)
    {
      const std::size_t column = at / lanes % perPlane;
      const Vector folded = words.take(header.widths[at / group]);
      const Vector guess =
          How >= Predictor::PlaneBefore && at >= plane ? guesses[column] : Vector{} + header.base;
      const Vector samples = guess + (folded >> 1 ^ -(folded & 1));
      scatter(How == Predictor::BaseWithSignLast ? samples >> 1 | samples << (bits - 1) : samples,
              at, rowStride, planeStride, tile);
      guesses[column] = How == Predictor::TwoPlanesBefore && at >= plane
                            ? samples + samples - before[column]
                            : samples;
      before[column] = samples;
    }
  }

  [[gnu::always_inline]] static void unpack(const TilePlaces& places,
                                            std::span<const std::byte> packed, U* samples)
  {
    const std::size_t headers = places.starts.size() * sizeof(Header);
    if (packed.size() < headers + wordBytes)
      throw CorruptData("a bin cannot be unpacked");
    const std::size_t rowStride = places.rowStride;
    const std::size_t planeStride = places.planeStride;
    Words words{packed.data() + headers, packed.size() - headers - wordBytes};
    const std::byte* next = packed.data();
    for (const std::uint32_t start : places.starts)
    {
      for (std::size_t line = 0; line < sizeof(Tile); line += 64)
        __builtin_prefetch(words.first + words.position / bits * wordBytes + 1024 + line);
      Header header{};
      std::memcpy(&header, std::exchange(next, next + sizeof(Header)), sizeof(Header));
      if (header.predictor == Predictor::BaseWithSignLast)
        unpackTile<Predictor::BaseWithSignLast>(header, words, rowStride, planeStride,
                                                samples + start);
      else if (header.predictor == Predictor::Base)
        unpackTile<Predictor::Base>(header, words, rowStride, planeStride, samples + start);
      else if (header.predictor == Predictor::PlaneBefore)
        unpackTile<Predictor::PlaneBefore>(header, words, rowStride, planeStride, samples + start);
      else
        unpackTile<Predictor::TwoPlanesBefore>(header, words, rowStride, planeStride,
                                               samples + start);
    }
    if (wordsFor(words.position) * wordBytes != packed.size() - headers)
      throw CorruptData("a bin cannot be unpacked");
  }

#ifdef __x86_64__
  [[gnu::target("avx2")]] static std::size_t packByAvx2(std::span<const Tile> tiles, std::byte* out)
  {
    return pack(tiles, out);
  }

  [[gnu::target("avx2")]] static void unpackByAvx2(const TilePlaces& places,
                                                   std::span<const std::byte> packed, U* samples)
  {
    unpack(places, packed, samples);
  }
#endif

  static std::size_t packOnBestTarget(std::span<const Tile> tiles, std::byte* out)
  {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2"))
      return packByAvx2(tiles, out);
#endif
    return pack(tiles, out);
  }

  static void unpackOnBestTarget(const TilePlaces& places, std::span<const std::byte> packed,
                                 U* samples)
  {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2"))
      return unpackByAvx2(places, packed, samples);
#endif
    unpack(places, packed, samples);
  }

  /// Compressions other than Packed treat the tiles as one block, stacked along z.
  static BlockShape stackOf(std::size_t count)
  {
    return {{tileSide, tileSide, tileSide * static_cast<std::int64_t>(count)}, sizeof(U)};
  }

  static void encode(const TilePlaces& places, const U* samples, Compression compression,
                     std::vector<std::byte>& out)
  {
    const std::size_t count = places.starts.size();
    thread_local std::vector<Tile> tiles;
    tiles.resize(count);
    for (std::size_t number = 0; number < count; ++number)
      for (std::size_t row = 0; row < plane; ++row)
        std::memcpy(&tiles[number][tileSide * row],
                    samples + places.starts[number] + row % tileSide * places.rowStride +
                        row / tileSide * places.planeStride,
                    tileSide * sizeof(U));

    if (const std::size_t start = out.size(); compression == Compression::Packed)
    {
      out.resize(start + 1 + count * (sizeof(Header) + sizeof(Tile)) + 2 * wordBytes);
      out[start] = packedTiles;
      const std::size_t size = packOnBestTarget(tiles, &out[start + 1]);
      out.resize(size < count * sizeof(Tile) ? start + 1 + size : start);
      if (out.size() > start)
        return;
      compression = Compression::None;
    }
    thread_local std::vector<std::byte> scratch;
    encodeBlock(stackOf(count), reinterpret_cast<const std::byte*>(tiles.data()), compression,
                scratch, out);
  }

  static void decode(const TilePlaces& places, std::span<const std::byte> encoded, U* samples)
  {
    if (!encoded.empty() && encoded[0] == packedTiles)
      return unpackOnBestTarget(places, encoded.subspan(1), samples);
    const std::size_t count = places.starts.size();
    thread_local Scratch<U> scratch;
    U* const stack = scratch.ensure(count * tileSamples);
    decodeBlock(stackOf(count), encoded, reinterpret_cast<std::byte*>(stack));
    for (std::size_t at = 0; at < count * tileSamples; at += lanes)
      scatter(load(stack + at), at % tileSamples, places.rowStride, places.planeStride,
              samples + places.starts[at / tileSamples]);
  }
};

} // namespace

void encodeTiles(const TilePlaces& places, const std::byte* samples, Compression compression,
                 std::vector<std::byte>& out)
{
  withUnsigned(
      places.sampleBytes, [&]<typename U>(U)
      { TileCodec<U>::encode(places, reinterpret_cast<const U*>(samples), compression, out); });
}

void decodeTiles(const TilePlaces& places, std::span<const std::byte> encoded, std::byte* samples)
{
  withUnsigned(places.sampleBytes, [&]<typename U>(U)
               { TileCodec<U>::decode(places, encoded, reinterpret_cast<U*>(samples)); });
}

} // namespace isoindex
