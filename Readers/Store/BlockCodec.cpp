#include "Readers/Store/BlockCodec.h"

#include "Readers/Store/Error.h"

#include <blosc.h>

#include <cstring>

namespace isoindex
{
namespace
{

enum class Encoding : std::uint8_t
{
  Plain = 0,
  PredictedBlosc = 1
};

template <typename Function>
void withUnsigned(std::size_t bytes, Function&& function)
{
  if (bytes == 1)
    function(std::uint8_t{});
  else if (bytes == 2)
    function(std::uint16_t{});
  else if (bytes == 4)
    function(std::uint32_t{});
  else
    function(std::uint64_t{});
}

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

template <typename U>
void addTo(U* __restrict target, const U* __restrict source, std::size_t count)
{
  for (std::size_t i = 0; i < count; ++i)
    target[i] += source[i];
}

template <typename U>
void undoPrediction(const Index3& size, U* values)
{
  const std::size_t row = size[0];
  const std::size_t plane = row * size[1];
  const std::size_t count = product(size);
  if (row == 1 && count == plane)
  {
    U sum = 0;
    for (std::size_t i = 0; i < count; ++i)
      values[i] = sum += unfoldSign(values[i]);
    return;
  }
  for (std::size_t i = 0; i < plane; ++i)
    values[i] = unfoldSign(values[i]);
  for (std::size_t first = plane; first < count; first += plane)
  {
    U* __restrict target = values + first;
    const U* __restrict below = target - plane;
    for (std::size_t i = 0; i < plane; ++i)
      target[i] = unfoldSign(target[i]) + below[i];
  }
  // Across the planes first, so that a row is not loaded just after it was stored.
  for (std::size_t inPlane = row; inPlane < plane; inPlane += row)
    for (std::size_t first = inPlane; first < count; first += plane)
      addTo(values + first, values + first - row, row);
}

/// The compressed size, or zero if it would not be smaller.
std::size_t compress(const BlockShape& shape, const std::byte* samples, Compression compression,
                     std::vector<std::byte>& scratch, std::byte* out)
{
  const std::size_t bytes = shape.bytes();
  if (compression == Compression::None || bytes <= BLOSC_MAX_OVERHEAD)
    return 0;
  scratch.resize(std::max(scratch.size(), bytes));
  withUnsigned(shape.sampleBytes,
               [&]<typename U>(U)
               {
                 predict(shape.size, reinterpret_cast<const U*>(samples),
                         reinterpret_cast<U*>(scratch.data()));
               });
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
  out[start] = static_cast<std::byte>(size > 0 ? Encoding::PredictedBlosc : Encoding::Plain);
  if (size > 0)
    out.resize(start + 1 + size);
  else
    std::memcpy(payload, samples, shape.bytes());
}

void decodeBlock(const BlockShape& shape, std::span<const std::byte> encoded, std::byte* samples)
{
  if (encoded.empty())
    throw Damage("a block is empty");
  const auto encoding = static_cast<Encoding>(encoded[0]);
  const auto payload = encoded.subspan(1);
  if (encoding == Encoding::Plain && payload.size() == shape.bytes())
  {
    std::memcpy(samples, payload.data(), payload.size());
    return;
  }
  std::size_t bytes = 0;
  if (encoding != Encoding::PredictedBlosc ||
      blosc_cbuffer_validate(payload.data(), payload.size(), &bytes) != 0 ||
      bytes != shape.bytes() ||
      blosc_decompress_ctx(payload.data(), samples, bytes, 1) != static_cast<int>(bytes))
    throw Damage("a block cannot be decompressed");
  withUnsigned(shape.sampleBytes,
               [&]<typename U>(U) { undoPrediction(shape.size, reinterpret_cast<U*>(samples)); });
}

} // namespace isoindex
