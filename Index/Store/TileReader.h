// Reads the bins of one tiled block that a query needs, through the cache, and decodes their tiles.
#pragma once

#include "Index/Store/BlockTable.h"
#include "Index/Store/Store.h"
#include "Index/Store/TiledBlock.h"

namespace isoindex
{

/// Selects the bins that a query needs, by their range. If no member is set, it selects all.
struct BinSelection
{
  std::optional<std::vector<double>> crossedBy{}; ///< Isovalues.
  std::optional<ValueRange> meeting{};

  /// If it is set, it selects by position instead: whether a box of samples has one that is needed.
  std::function<bool(const Box&)> needsSamples{};

  bool accepts(const ValueRange& range) const
  {
    if (!crossedBy)
      return !meeting || range.meets(*meeting);
    bool isCrossed = false;
    for (const double isovalue : *crossedBy)
      isCrossed |= range.low < isovalue && isovalue <= range.high;
    return isCrossed;
  }
};

/// Call `open`, one of the `choose` functions, `load` and `decode`, in that order. All throw
/// CorruptData.
class TileReader
{
public:
  /// Without `mayRead`, `open` and `load` return false on a cache miss.
  TileReader(Store& store, const BlockEntry& entry, const TileLayout& layout, bool mayRead)
      : store_(&store), entry_(entry), layout_(layout), mayRead_(mayRead)
  {
  }

  const TileLayout& layout() const { return layout_; }
  std::uint64_t bytesRead() const { return bytesRead_; }

  bool open();

  void chooseByRange(const BinSelection& selection);

  /// Chooses the bins that contain the tiles which another channel of the meta-cell has chosen.
  void chooseTilesOf(const TileReader& other);

  /// Chooses the bins that contain these tiles.
  void chooseTiles(std::span<const std::uint32_t> tiles);

  bool load();
  bool isLoaded() const { return pieces_.size() == chosen_.count(); }

  /// Writes the tiles of the chosen bins that are not `skipped` into an array of the layout.
  void decode(const std::bitset<mostBins>& skipped, std::byte* samples) const;

  /// The result points into the directory.
  TileBins bins() const;
  const std::shared_ptr<const std::byte>& directoryMemory() const { return directory_.samples; }

private:
  const TileDirectory& directory() const
  {
    return *reinterpret_cast<const TileDirectory*>(directory_.samples.get());
  }
  void readRun(std::span<BlockCache::Piece> pieces);

  Store* store_;
  BlockEntry entry_;
  TileLayout layout_;
  bool mayRead_;
  Block directory_;
  std::bitset<mostBins> chosen_;
  std::vector<BlockCache::Piece> pieces_; ///< Those of the chosen bins.
  std::vector<std::shared_ptr<const void>> storage_;
  std::uint64_t bytesRead_ = 0;
};

} // namespace isoindex
