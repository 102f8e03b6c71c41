// Sorts a meta-cell's tiles into bins by the isovalues that need them, and encodes its block.
//
// Chiang and Silva, "I/O Optimal Isosurface Extraction", order cells by value for the same reason.
#pragma once

#include "Index/Store/TiledBlock.h"

namespace isoindex
{

/// A bin as it was written.
struct WrittenBin
{
  ValueRange range;
  std::uint32_t bytes = 0;
};

/// Reuses its memory from one meta-cell to the next.
class TileWriter
{
public:
  enum class Order : std::uint8_t
  {
    ByValue,
    ByPlace ///< For a channel that no query selects by.
  };

  /// Appends the block to `out`, with room for a checksum after the directory and after each bin.
  /// The tiles cover `halo`. Where that reaches beyond the view, they repeat its outermost samples.
  std::vector<WrittenBin> write(const GridView& values, const Box& halo, Order order,
                                Compression compression, std::vector<std::byte>& out);

private:
  struct Tile
  {
    std::array<double, 3> keys{};
    std::uint32_t number = 0;
  };

  template <typename T>
  std::vector<WrittenBin> writeAs(const TileLayout& layout, Order order, Compression compression,
                                  std::vector<std::byte>& out);
  void split(const TileLayout& layout, std::size_t firstBin, std::size_t endBin,
             std::size_t keyCount);

  std::vector<std::byte> samples_;
  std::vector<Tile> tiles_;
  std::vector<std::uint32_t> starts_;
};

} // namespace isoindex
