#include "Index/Store/BlockCodec.h"

#include "Index/Store/BitPacking.h"
#include "Index/Store/Error.h"
#include "Index/Store/Lanes.h"
#include "Kernels/Core/HugePages.h"
#include "Kernels/Core/Scratch.h"

#include <blosc.h>

#include <cstring>

namespace isoindex
{
namespace
{

enum class Encoding : std::uint8_t
{
  Plain = 0,
  PredictedBlosc = 1,
  PredictedPacked = 2
};

// Each sample's bits, as an integer, are replaced by their difference from the row before, and then
// from the plane before. Smooth data leaves small numbers, whose high bytes compress away.

/// 0, -1, 1, -2, ... become 0, 1, 2, 3, ...
template <typename U>
U foldSign(U value)
{
  return static_cast<U>(value << 1) ^ static_cast<U>(U{0} - (value >> (8 * sizeof(U) - 1)));
}

template <typename U>
U unfoldSign(U value)
{
  return static_cast<U>(value >> 1) ^ static_cast<U>(U{0} - (value & 1U));
}

template <typename U>
void predict(const Index3& size, const U* __restrict samples, U* __restrict residuals)
{
  const std::size_t row = size[0];
  const std::size_t plane = row * size[1];
  for (std::size_t i = 0; i < row; ++i)
    residuals[i] = foldSign<U>(samples[i]);
  for (std::size_t i = row; i < plane; ++i)
    residuals[i] = foldSign<U>(samples[i] - samples[i - row]);
  const std::size_t count = product(size);
  for (std::size_t first = plane; first < count; first += plane)
  {
    for (std::size_t i = first; i < first + row; ++i)
      residuals[i] = foldSign<U>(samples[i] - samples[i - plane]);
    for (std::size_t i = first + row; i < first + plane; ++i)
      residuals[i] = foldSign<U>(samples[i] - samples[i - row] - samples[i - plane] +
                                 samples[i - plane - row]);
  }
}

/// Works on a few columns at a time, so that their running sums stay in a register. The last group
/// overlaps the one before, and rewrites the same values.
template <typename U>
void undoPredictionByColumns(const Index3& size, const U* residuals, U* samples)
{
  using Vector = typename Lanes<U>::Vector;
  const std::size_t row = size[0];
  const std::size_t plane = row * size[1];
  for (std::size_t first = 0, count = product(size); first < count; first += plane)
  {
    // The hardware prefetcher does not predict writes down columns.
    for (std::size_t at = first + plane; at < std::min(first + 2 * plane, count);
         at += 64 / sizeof(U))
      __builtin_prefetch(samples + at, 1);
    for (std::size_t column = 0; column < row; column += Lanes<U>::count)
    {
      Vector sum{};
      for (std::size_t at = first + std::min(column, row - Lanes<U>::count); at < first + plane;
           at += row)
      {
        const Vector folded = Lanes<U>::load(residuals + at);
        sum += folded >> 1 ^ -(folded & 1);
        Lanes<U>::store(first > 0 ? sum + Lanes<U>::load(samples + at - plane) : sum, samples + at);
      }
    }
  }
}

template <typename U>
void undoPrediction(const Index3& size, const U* residuals, U* samples)
{
  const std::size_t row = size[0];
  const std::size_t plane = row * size[1];
  if (row >= Lanes<U>::count)
    return undoPredictionByColumns(size, residuals, samples);
  for (std::size_t first = 0, count = product(size); first < count; first += plane)
    for (std::size_t column = 0; column < row; ++column)
    {
      U sum = 0;
      for (std::size_t at = first + column; at < first + plane; at += row)
      {
        sum += unfoldSign(residuals[at]);
        samples[at] = first > 0 ? sum + samples[at - plane] : sum;
      }
    }
}

/// The compressed size, or zero if it would not be smaller.
std::size_t compress(const BlockShape& shape, const std::byte* samples, Compression compression,
                     std::vector<std::byte>& scratch, std::byte* out)
{
  const std::size_t bytes = shape.bytes();
  if (compression == Compression::None || bytes <= BLOSC_MAX_OVERHEAD)
    return 0;
  const std::size_t padded = roundUp(bytes, packedGroup);
  scratch.resize(std::max(scratch.size(), padded));
  withUnsigned(shape.sampleBytes,
               [&]<typename U>(U)
               {
                 predict(shape.size, reinterpret_cast<const U*>(samples),
                         reinterpret_cast<U*>(scratch.data()));
               });
  if (compression == Compression::Packed)
  {
    std::fill(scratch.data() + bytes, scratch.data() + padded, std::byte{0});
    return packBits({scratch.data(), padded}, shape.sampleBytes, {out, bytes - 1});
  }
  const bool fast = compression == Compression::Lz4;
  const int size =
      blosc_compress_ctx(fast ? 5 : 1, BLOSC_SHUFFLE, shape.sampleBytes, bytes, scratch.data(), out,
                         bytes, fast ? BLOSC_LZ4_COMPNAME : BLOSC_ZSTD_COMPNAME, bytes, 1);
  if (size < 0)
    throw Error("The Blosc library cannot compress this way. Choose another Compression.");
  return size;
}

} // namespace

void encodeBlock(const BlockShape& shape, const std::byte* samples, Compression compression,
                 std::vector<std::byte>& scratch, std::vector<std::byte>& out)
{
  const std::size_t start = out.size();
  out.resize(start + shape.largestEncoding());
  std::byte* payload = out.data() + start + 1;
  const std::size_t size = compress(shape, samples, compression, scratch, payload);
  out[start] =
      static_cast<std::byte>(size == 0                            ? Encoding::Plain
                             : compression == Compression::Packed ? Encoding::PredictedPacked
                                                                  : Encoding::PredictedBlosc);
  if (size > 0)
    out.resize(start + 1 + size);
  else
    std::memcpy(payload, samples, shape.bytes());
}

void decodeBlock(const BlockShape& shape, std::span<const std::byte> encoded, std::byte* samples)
{
  if (encoded.empty())
    throw CorruptData("a block is empty");
  const auto encoding = static_cast<Encoding>(encoded[0]);
  const auto payload = encoded.subspan(1);
  if (encoding == Encoding::Plain && payload.size() == shape.bytes())
  {
    std::memcpy(samples, payload.data(), payload.size());
    return;
  }
  thread_local Scratch<std::byte> scratch;
  const std::size_t padded = roundUp(shape.bytes(), packedGroup);
  std::byte* const residuals = scratch.ensure(padded);
  if (encoding == Encoding::PredictedPacked)
    unpackBits(payload, shape.sampleBytes, {residuals, padded});
  else if (std::size_t bytes = 0;
           encoding != Encoding::PredictedBlosc ||
           blosc_cbuffer_validate(payload.data(), payload.size(), &bytes) != 0 ||
           bytes != shape.bytes() ||
           blosc_decompress_ctx(payload.data(), residuals, bytes, 1) != static_cast<int>(bytes))
    throw CorruptData("a block cannot be decompressed");
  withUnsigned(shape.sampleBytes,
               [&]<typename U>(U)
               {
                 undoPrediction(shape.size, reinterpret_cast<const U*>(residuals),
                                reinterpret_cast<U*>(samples));
               });
}

} // namespace isoindex
