// Reads chosen meta-cells of one step: from the cache, or else in file order and coalesced runs.
#pragma once

#include "Kernels/GridView.h"
#include "Readers/Store/MetaCellOrder.h"
#include "Readers/Store/Store.h"

#include <atomic>

namespace isoindex
{

struct ChannelToFetch
{
  std::string name; ///< For messages.
  ScalarType type = ScalarType::Float32;
  PageRegion table;
};

/// The channels of one of a step's fields.
std::vector<ChannelToFetch> channelsOf(const Manifest& manifest, const StepField& stored);
ChannelToFetch hiddenCellsChannel(const PageRegion& table);

struct FetchedMetaCell
{
  PlacedMetaCell place;
  std::vector<GridView> channels; ///< Over the halo box. A constant one has strides of zero.
};

struct FetchedRange
{
  std::vector<FetchedMetaCell> metaCells;
  std::vector<std::shared_ptr<const void>> storage; ///< Keeps the views' samples alive.
};

/// Numbers the meta-cells in the file order of the first channel, whatever the cache holds.
/// Everything here throws Error.
class Fetch
{
public:
  /// `ids` must ascend. This reads their entries in the block tables, but no block.
  Fetch(Store& store, std::size_t step, std::vector<ChannelToFetch> channels,
        std::span<const MetaCellId> ids);

  std::size_t size() const { return ids_.size(); }
  MetaCellId id(std::size_t number) const { return ids_[number]; }

  /// Has the system start on the meta-cells from `first` to `end`, so that reading overlaps with
  /// compute. Several threads may call this and `read`, for ranges that do not overlap in `read`.
  void startReading(std::size_t first, std::size_t end) const;
  FetchedRange read(std::size_t first, std::size_t end);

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

  std::vector<BlockEntry> lookUp(const ChannelToFetch& channel, std::span<const MetaCellId> ids);
  std::vector<Run> runs(std::size_t channel, std::size_t first, std::size_t end) const;
  void readChannel(std::size_t channel, std::size_t first, FetchedRange& range);

  Store& store_;
  std::size_t step_;
  BrickGrid bricks_;
  std::vector<ChannelToFetch> channels_;
  std::vector<MetaCellId> ids_;
  std::vector<std::vector<Slot>> slots_; ///< By channel, then by number.
  std::atomic<std::uint64_t> metaCellsRead_ = 0;
  std::atomic<std::uint64_t> bytesRead_ = 0;
};

} // namespace isoindex
