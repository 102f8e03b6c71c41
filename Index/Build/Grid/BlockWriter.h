// Cuts a slab of one channel into meta-cells on all threads, and appends their blocks to a file.
#pragma once

#include "Index/Build/Common/MetaCellCutter.h"
#include "Index/Build/Common/SampleCrossings.h"
#include "Index/Build/Grid/TileWriter.h"
#include "Index/Store/MetaCellOrder.h"
#include "Index/Store/Transaction.h"
#include "Index/Store/TriangleProfile.h"
#include "Kernels/Core/BrickGrid.h"

#include <functional>

namespace isoindex
{

struct WrittenBlock
{
  MetaCellId id = 0;
  BlockEntry entry;
  ValueRange finiteRange;
  bool isFinite = true;
  std::vector<Crossing> crossings{};
  TriangleProfile profile{};
  std::vector<WrittenBin> bins{}; ///< Of a tiled block.
};

struct BlockWriter
{
  Transaction::NumberedFile values;
  BrickGrid grid;
  Compression compression = Compression::Lz4;
  std::size_t memory = 0; ///< The limit for encoded blocks that are not yet written.

  bool isTiled = false;

  /// Whether a meta-cell counts as constant only if its halo is constant too. A field's halo is
  /// needed only for gradients, which a constant meta-cell never has. The halo of a mask or a
  /// coordinate always matters.
  bool haloMatters = false;
  bool atCells = false;          ///< Then a block has the meta-cell's cells, and no halo.
  std::int64_t sampledLines = 0; ///< As `sampleCrossings` takes them.

  /// Called for each meta-cell in id order, serially but on any thread.
  std::function<void(const WrittenBlock&)> written{};

  /// Called with the number of finished meta-cells, on the calling thread.
  std::function<void(std::int64_t)> progress{};

  /// If it is set, the block has what this makes of the slab and the meta-cell's corners, untiled.
  /// The view may point into the buffer. It is called on several threads at once.
  std::function<GridView(const GridView&, const Box&, std::vector<std::byte>&)> summarise{};

  void write(const GridView& slab, const Box& bricks) const;
};

} // namespace isoindex
