#include "Kernels/Grid/FullScan.h"

#include <numeric>

namespace isoindex
{
namespace
{

constexpr std::int64_t bricksPerBatch = 12;
constexpr std::size_t isovaluesPerBatch = 4;

std::size_t isovalueGroups(std::size_t isovalues)
{
  return (isovalues + isovaluesPerBatch - 1) / isovaluesPerBatch;
}

} // namespace

FullScan::FullScan(const Index3& dimensions, GridFields fields, std::size_t isovalueCount,
                   const Index3& brick)
    : fields_(std::move(fields)), isovalueCount_(isovalueCount), grid_(dimensions, brick),
      batchesPerRow_((grid_.counts()[0] + bricksPerBatch - 1) / bricksPerBatch)
{
}

void FullScan::useRanges(ScanRanges& ranges)
{
  ranges.resize(batchesPerRow_ * grid_.counts()[1] * grid_.counts()[2]);
  ranges_ = &ranges;
  for (const std::vector<ValueRange>& row : ranges)
    wasKnown_.push_back(!row.empty());
}

std::size_t FullScan::batchCount() const
{
  return isovalueGroups(isovalueCount_) * batchesPerRow_ * grid_.counts()[1] * grid_.counts()[2];
}

BrickBatch FullScan::load(std::size_t batch)
{
  const Index3& counts = grid_.counts();
  const std::size_t firstIsovalue = batch % isovalueGroups(isovalueCount_) * isovaluesPerBatch;
  const auto place = static_cast<std::int64_t>(batch / isovalueGroups(isovalueCount_));
  const std::int64_t part = place % batchesPerRow_;
  const std::int64_t line = place / batchesPerRow_;

  BrickBatch result;
  BrickRow& row = result.rows.emplace_back();
  row.first = {part * counts[0] / batchesPerRow_, line % counts[1], line / counts[1]};
  row.count = (part + 1) * counts[0] / batchesPerRow_ - row.first[0];
  row.fields = fields_;
  row.isovalues.resize(std::min(isovaluesPerBatch, isovalueCount_ - firstIsovalue));
  std::iota(row.isovalues.begin(), row.isovalues.end(), static_cast<std::uint32_t>(firstIsovalue));
  if (ranges_ != nullptr && wasKnown_[place])
    row.segments = (*ranges_)[place];
  else if (ranges_ != nullptr && firstIsovalue == 0)
    row.segmentsToFind = &(*ranges_)[place];
  return result;
}

} // namespace isoindex
