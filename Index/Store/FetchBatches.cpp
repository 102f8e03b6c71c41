#include "Index/Store/FetchBatches.h"

namespace isoindex
{
namespace
{

constexpr std::size_t bytesPerBatch = std::size_t{256} << 10;
constexpr std::size_t mostPerBatch = 256;
constexpr std::size_t mostAhead = 32;

} // namespace

FetchBatches::FetchBatches(Fetch& fetch, std::size_t bytesAhead)
    : fetch_(fetch),
      perBatch_(std::clamp<std::size_t>(bytesPerBatch / fetch.bytesPerMetaCell(), 1, mostPerBatch)),
      ahead_(std::clamp<std::size_t>(bytesAhead / (perBatch_ * fetch.bytesPerMetaCell()), 2,
                                     mostAhead))
{
}

void FetchBatches::readAheadOf(std::size_t batch)
{
  for (std::size_t next = batch == 0 ? 1 : batch + ahead_; next <= batch + ahead_ && next < count();
       ++next)
    fetch_.startReading(startOf(next), startOf(next + 1));
}

FetchedRange FetchBatches::read(std::size_t batch, const ResidentBins& held)
{
  readAheadOf(batch);
  return fetch_.read(startOf(batch), startOf(batch + 1), held);
}

void FetchBatches::cache(std::size_t batch)
{
  readAheadOf(batch);
  fetch_.cache(startOf(batch), startOf(batch + 1));
}

} // namespace isoindex
