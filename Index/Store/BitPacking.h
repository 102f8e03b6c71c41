// Bit packing: stores each group of unsigned numbers in as many bits as its largest needs. Unlike
// LZ4 it has no branches and works on whole vectors. docs/format.md has the layout.
#pragma once

#include <cstddef>
#include <span>

namespace isoindex
{

/// Numbers are taken in groups of this many bytes, so their arrays must have whole groups.
constexpr std::size_t packedGroup = 64;

/// The bytes written, or zero if they would not fit.
std::size_t packBits(std::span<const std::byte> numbers, std::size_t numberBytes,
                     std::span<std::byte> out);

/// Throws CorruptData.
void unpackBits(std::span<const std::byte> packed, std::size_t numberBytes,
                std::span<std::byte> numbers);

} // namespace isoindex
