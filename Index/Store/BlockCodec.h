// Lossless compression of one meta-cell's samples.
#pragma once

#include "Kernels/Core/Box.h"

#include <isoindex/types.h>

#include <cstddef>
#include <span>
#include <vector>

namespace isoindex
{

/// Samples with x running fastest.
struct BlockShape
{
  Index3 size{};
  std::size_t sampleBytes = 0;

  /// A mesh's values count as rows of one, so that each is predicted from the one before.
  static BlockShape ofList(std::int64_t count, std::size_t sampleBytes)
  {
    return {{1, count, 1}, sampleBytes};
  }

  std::size_t bytes() const { return product(size) * sampleBytes; }

  /// Samples that do not shrink are stored as they are, after one byte that says so.
  std::size_t largestEncoding() const { return bytes() + 1; }
};

/// Appends the encoding to `out`. `scratch` is working memory that is worth keeping between calls.
void encodeBlock(const BlockShape& shape, const std::byte* samples, Compression compression,
                 std::vector<std::byte>& scratch, std::vector<std::byte>& out);

/// Throws CorruptData.
void decodeBlock(const BlockShape& shape, std::span<const std::byte> encoded, std::byte* samples);

} // namespace isoindex
