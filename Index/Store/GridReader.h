// Copies a box of a structured grid's channels from the index into memory.
#pragma once

#include "Index/Store/Fetch.h"
#include "Kernels/Core/Progress.h"

namespace isoindex
{

/// Reads every `stride`th value, from the coarsest level that has them. All indices count those
/// values. All members throw Error, and use the current TBB arena.
class GridReader
{
public:
  GridReader(Store& store, std::size_t step, const Grid& grid, std::int64_t stride = 1)
      : store_(store), step_(step), grid_(grid), stride_(stride)
  {
  }

  /// Fills the box of `out`, which must be writable. Only the meta-cells that meet it are read.
  void read(const ChannelToFetch& channel, const GridView& out, const Progress& progress = {});

  /// The same, into new memory. Pages of it that nothing is read into cost no memory.
  OwnedView read(const ChannelToFetch& channel, const Box& box, const Progress& progress = {});

  /// If it is set, only the meta-cells at the positions that it accepts are read.
  std::function<bool(const Index3&)> needsMetaCell;

  std::uint64_t metaCellsRead() const { return metaCellsRead_; }
  std::uint64_t bytesRead() const { return bytesRead_; }

private:
  Store& store_;
  std::size_t step_;
  const Grid& grid_;
  std::int64_t stride_;
  std::uint64_t metaCellsRead_ = 0; ///< The most of any channel.
  std::uint64_t bytesRead_ = 0;
};

} // namespace isoindex
