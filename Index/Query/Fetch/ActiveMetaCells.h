// The kernels' sources for an index: they read active meta-cells from the store, batch by batch.
#pragma once

#include "Index/Store/FetchBatches.h"
#include "Kernels/Amr/AmrSource.h"
#include "Kernels/Mesh/PatchSource.h"

namespace isoindex
{

/// The distinct channels that a query reads, and the use of each. The first is the query's scalar,
/// if it has one.
struct ChannelPlan
{
  /// Returns the channel's index in `channels`, and adds it if it is new.
  std::size_t add(const ChannelToFetch& channel);

  /// Sorts a view of each channel by its use.
  GridFields fieldsOf(const std::vector<GridView>& views, const GridShape& grid) const;

  std::vector<ChannelToFetch> channels;
  bool hasScalar = true;
  std::vector<std::size_t> pointFields;
  std::vector<std::size_t> cellFields;
  std::vector<std::size_t> geometry; ///< As `geometryChannels` lists them.
};

// The constructors' arguments must outlive these sources. Their `load` throws Error and
// CorruptData.

class ActiveBricks final : public BrickSource
{
public:
  /// `activeByIsovalue` holds ascending ids.
  ActiveBricks(Fetch& fetch, const ChannelPlan& plan, const Grid& grid,
               std::span<const std::vector<MetaCellId>> activeByIsovalue)
      : batches_(fetch), plan_(plan), grid_(grid), bricks_(grid.bricks()),
        activeByIsovalue_(activeByIsovalue)
  {
  }

  const BrickGrid& grid() const override { return bricks_; }
  std::size_t batchCount() const override { return batches_.count(); }
  BrickBatch load(std::size_t batch) override;
  void skipResidentBins(const ResidentBins& held) override;

private:
  FetchBatches batches_;
  const ChannelPlan& plan_;
  const Grid& grid_;
  BrickGrid bricks_;
  ResidentBins held_;
  std::span<const std::vector<MetaCellId>> activeByIsovalue_;
};

class ActiveAmrBricks final : public AmrSource
{
public:
  /// `activeByIsovalue` holds ascending ids.
  ActiveAmrBricks(Fetch& fetch, const ChannelPlan& plan,
                  std::shared_ptr<const AmrHierarchy> hierarchy, int finestLevel,
                  std::span<const std::vector<MetaCellId>> activeByIsovalue)
      : AmrSource(std::move(hierarchy), finestLevel), batches_(fetch), plan_(plan),
        activeByIsovalue_(activeByIsovalue)
  {
  }

  std::size_t batchCount() const override { return batches_.count(); }
  AmrBatch load(std::size_t batch) override;

private:
  FetchBatches batches_;
  const ChannelPlan& plan_;
  std::span<const std::vector<MetaCellId>> activeByIsovalue_;
};

class ActivePatches final : public PatchSource
{
public:
  ActivePatches(Fetch& fetch, const ChannelPlan& plan) : batches_(fetch), plan_(plan) {}

  std::size_t batchCount() const override { return batches_.count(); }
  PatchBatch load(std::size_t batch) override;

private:
  FetchBatches batches_;
  const ChannelPlan& plan_;
};

} // namespace isoindex
