// The exception and the enumerations of IsoIndex's public interface. Include <isoindex/isoindex.h>.
#pragma once

#include <cstdint>
#include <stdexcept>

#define ISOINDEX_API __attribute__((visibility("default")))

namespace isoindex
{

/// Bad input, a damaged index or a failure of the file system. The message names the file, the
/// cause and, where there is one, the way out.
struct ISOINDEX_API Error : std::runtime_error
{
  using std::runtime_error::runtime_error;
};

/// Where a field has its values.
enum class Association : std::uint8_t
{
  Points,
  Cells
};

/// The search structure over the meta-cells. docs/structures.md compares them.
enum class Structure : std::uint8_t
{
  Auto, ///< The writer chooses one when it first commits.
  IntervalTree,
  TimeTree,
  Tbon,
  Ptot
};

/// How the values are stored. All are lossless.
enum class Compression : std::uint8_t
{
  None,
  Lz4,
  Zstd,
  Packed ///< Bit-packed differences, which is the quickest to write and to read.
};

} // namespace isoindex
