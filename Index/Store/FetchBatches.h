// Divides a fetch into batches, and starts reading later batches in the background.
#pragma once

#include "Index/Store/Fetch.h"

namespace isoindex
{

class FetchBatches
{
public:
  /// `bytesAhead` limits the reading ahead, in decoded bytes.
  explicit FetchBatches(Fetch& fetch, std::size_t bytesAhead = std::size_t{32} << 20);

  std::size_t count() const { return (fetch_.size() + perBatch_ - 1) / perBatch_; }
  FetchedRange read(std::size_t batch, const ResidentBins& held = {});
  void cache(std::size_t batch);

private:
  std::size_t startOf(std::size_t batch) const
  {
    return std::min(batch * perBatch_, fetch_.size());
  }
  void readAheadOf(std::size_t batch);

  Fetch& fetch_;
  std::size_t perBatch_;
  std::size_t ahead_;
};

} // namespace isoindex
