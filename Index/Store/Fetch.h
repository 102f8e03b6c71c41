// Reads chosen meta-cells of one step: from the cache, or else in file order and coalesced runs.
#pragma once

#include "Index/Store/MetaCellOrder.h"
#include "Index/Store/Store.h"
#include "Index/Store/TileReader.h"
#include "Index/Store/Topology.h"
#include "Kernels/Core/GridView.h"

#include <atomic>
#include <map>

namespace isoindex
{

struct ChannelToFetch
{
  /// What the block's values belong to.
  enum class Content : std::uint8_t
  {
    Points,
    Cells,
    Topology,
    Skeleton ///< It is fetched alone.
  };

  std::string name; ///< For messages.
  ScalarType type = ScalarType::Float32;
  PageRegion table;
  Content content = Content::Points;
  bool isCarried = false; ///< In a tiled grid, it is then decoded only on demand.

  bool operator==(const ChannelToFetch&) const = default;
};

ChannelToFetch channelToFetch(const Store& store, const ChannelId& id);

/// The channel must have a skeleton.
ChannelToFetch skeletonToFetch(const Store& store, const ChannelId& id);

/// The part's geometry channels, in this order where it has them: topology, x, y, z and ghost
/// flags.
std::vector<ChannelToFetch> geometryChannels(const Manifest& manifest, const Part& part);

struct FetchedMetaCell
{
  PlacedMetaCell place; ///< Only in a structured grid does it have a position.
  MetaCellSizes sizes;  ///< In a mesh only.

  /// One view for each channel. It covers the halo box, the cells' box, or one row for a mesh. A
  /// constant has zero strides.
  std::vector<GridView> channels;

  /// The bins of the first channel, if the grid is tiled. Only their loaded tiles are valid, in all
  /// channels.
  std::optional<TileBins> tiles{};

  /// In a tiled grid, one for each channel. One that is set takes the place of the channel's view.
  std::vector<ViewDecoder> decoders{};
};

struct FetchedRange
{
  std::vector<FetchedMetaCell> metaCells;
  std::vector<std::shared_ptr<const void>> storage; ///< Keeps the views' samples alive.
};

/// It numbers the meta-cells in the file order of the first channel, so the order does not depend
/// on the cache. All members throw Error.
class Fetch
{
public:
  /// `ids` must ascend. This reads their entries in the tables, but no block.
  /// In a tiled grid, `selection` chooses bins by the range of the first channel.
  /// At a coarse `level`, the views have that level's indices and no halo.
  Fetch(Store& store, std::size_t step, const Grid& grid, std::vector<ChannelToFetch> channels,
        std::span<const MetaCellId> ids, BinSelection selection = {}, int level = 0);
  Fetch(const Fetch&) = delete;
  Fetch& operator=(const Fetch&) = delete;
  ~Fetch();

  std::size_t size() const { return ids_.size(); }

  /// The decoded size of an average meta-cell, over all channels.
  std::size_t bytesPerMetaCell() const;

  /// Starts to read the meta-cells from `first` to `end` on other threads, for a later `read` of
  /// the same range. Several threads may call both, for ranges that do not overlap.
  void startReading(std::size_t first, std::size_t end);
  /// Reads and decodes a range. It skips the first channel's bins that are `held`, unless the
  /// meta-cell has NaN.
  FetchedRange read(std::size_t first, std::size_t end, const ResidentBins& held = {});

  /// An alternative to `read` that only brings the range into the cache.
  void cache(std::size_t first, std::size_t end);

  /// What came from the files, and not from the cache.
  std::uint64_t metaCellsRead() const { return metaCellsRead_; }
  std::uint64_t bytesRead() const { return bytesRead_; }

private:
  struct Slot
  {
    BlockEntry entry;
    Block cached;

    bool needsRead() const { return !entry.isConstant() && !cached.samples; }
  };
  struct Run
  {
    std::uint32_t file = 0;
    std::uint64_t offset = 0;
    std::uint64_t size = 0;
    std::size_t first = 0;
    std::size_t end = 0;
  };

  /// The stored bytes of a range of meta-cells.
  struct Stored
  {
    std::vector<std::vector<std::vector<std::byte>>> runs; ///< Of whole blocks, by channel.
    std::vector<std::optional<TileReader>>
        tiled; ///< By meta-cell, then by channel. None if constant.
  };

  struct Request
  {
    Stored stored;
    std::shared_ptr<PendingRead> reading; ///< Null if all is in the cache.
  };

  template <typename Record>
  std::vector<Record> lookUp(const PageRegion& table, std::span<const MetaCellId> ids);
  std::vector<BlockEntry> lookUpBlocks(const PageRegion& table, std::span<const MetaCellId> ids);
  std::vector<MetaCellSizes> lookUpSizes(std::span<const MetaCellId> ids);
  FetchedMetaCell describe(std::size_t number) const;
  Box boxOf(const FetchedMetaCell& metaCell, ChannelToFetch::Content content) const;
  BlockShape shapeOf(const Box& box, const ChannelToFetch& channel) const;
  std::vector<Run> runs(std::size_t channel, std::size_t first, std::size_t end) const;
  bool load(std::size_t first, std::size_t end, bool mayRead, Stored& stored);
  bool loadBlocks(std::size_t first, std::size_t end, bool mayRead, Stored& stored);
  bool loadTiles(std::size_t number, bool mayRead, Stored& stored);
  Stored take(std::size_t first, std::size_t end);
  void viewChannel(std::size_t channel, std::size_t first, Stored& stored, const ResidentBins& held,
                   FetchedRange& range);
  OwnedView decodeTiles(const TileReader& reader, const Box& halo,
                        const std::bitset<mostBins>& skipped) const;
  OwnedView loadAndDecode(std::size_t channel, TileReader reader, const Box& halo);
  void decodeBlocks(std::size_t channel, std::size_t first, const Stored& stored,
                    FetchedRange& range);

  Store& store_;
  std::size_t step_;
  const Grid& grid_;
  BrickGrid bricks_;
  std::shared_ptr<const AmrHierarchy> hierarchy_; ///< If the grid is one.
  int level_;
  bool isTiled_;
  std::vector<ChannelToFetch> channels_;
  std::vector<MetaCellId> ids_;
  std::vector<MetaCellSizes> sizes_;
  std::vector<std::vector<Slot>> slots_; ///< By channel, then by number.
  std::mutex mutex_;
  BinSelection selection_;
  std::map<std::size_t, std::unique_ptr<Request>>
      requests_; ///< By first meta-cell. Null once taken.
  std::atomic<std::uint64_t> metaCellsRead_ = 0;
  std::atomic<std::uint64_t> bytesRead_ = 0;
};

} // namespace isoindex
