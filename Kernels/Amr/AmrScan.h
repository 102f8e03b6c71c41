// An `AmrSource` for boxes in memory. It gathers blocks only for the bricks that a query needs.
#pragma once

#include "Kernels/Amr/AmrSource.h"

#include <tbb/concurrent_queue.h>

namespace isoindex
{

/// One component of a field. A brick's view is in the indices of its level, and has no data if the
/// brick is elsewhere.
struct AmrChannel
{
  bool atPoints = false;
  std::vector<GridView> byBrick;
};

struct AmrChannels
{
  std::optional<AmrChannel> values;
  std::vector<AmrChannel> carried;
  std::optional<AmrChannel> hidden;
};

/// The range of each brick's own values.
std::vector<ValueRange> rangesOfBricks(const AmrHierarchy& hierarchy, const AmrChannel& channel);

class AmrScan final : public AmrSource
{
public:
  /// The channels must have the bricks and their neighbours. If there are `isovalues`, a brick that
  /// none crosses is skipped, with the help of `ranges`. Those must outlive it.
  AmrScan(std::shared_ptr<const AmrHierarchy> hierarchy, int finestLevel,
          std::vector<std::uint32_t> bricks, AmrChannels channels, std::vector<double> isovalues,
          std::span<const ValueRange> ranges);

  std::size_t batchCount() const override { return starts_.size() - 1; }
  AmrBatch load(std::size_t batch) override;

private:
  using Buffer = std::unique_ptr<std::vector<std::byte>>;

  bool isNearCrossing(std::uint32_t brick) const;
  bool isCrossed(const Neighbourhood& near, const AmrChannel& values, double isovalue) const;
  GridView gather(const Neighbourhood& near, const AmrChannel& channel, AmrBatch& batch);

  std::vector<std::uint32_t> bricks_;
  std::vector<std::size_t> starts_; ///< Of each batch in `bricks_`, and then the end.
  AmrChannels channels_;
  std::vector<double> isovalues_;
  std::span<const ValueRange> ranges_;

  /// Blocks are large enough that the system would map and clear each new one.
  std::shared_ptr<tbb::concurrent_queue<Buffer>> spare_ =
      std::make_shared<tbb::concurrent_queue<Buffer>>();
};

} // namespace isoindex
