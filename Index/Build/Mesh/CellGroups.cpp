#include "Index/Build/Mesh/CellGroups.h"

#include <array>
#include <numeric>

namespace isoindex
{
namespace
{

using Function = std::function<void(const ClusteredCell&)>;

/// A record is two words, and then the cell's ids.
constexpr std::size_t headWords = 2;
constexpr std::uint64_t mostBuckets = 256;

/// The sort needs at most one extra word and one count for every three words.
constexpr std::size_t bytesPerWord = 12;

ClusteredCell cellAt(const std::int64_t* record)
{
  return {
      static_cast<std::uint32_t>(record[0]),
      record[1] >> 8,
      {static_cast<std::uint8_t>(record[1]), record[0] >> 32 & 0xffff, record[0] >> 48 & 0xffff},
      record + headWords};
}

void giveInOrder(Spool<std::int64_t>& words, const Function& function)
{
  std::vector<std::int64_t> record;
  while (const std::int64_t* first = words.take())
  {
    record.assign(1, *first);
    record.push_back(*words.take());
    for (std::int64_t left = cellAt(record.data()).shape.length(); left > 0; --left)
      record.push_back(*words.take());
    function(cellAt(record.data()));
  }
}

void giveSorted(const Spool<std::int64_t>& spool, std::uint32_t first, std::uint32_t end,
                const Function& function)
{
  const auto words = std::make_unique_for_overwrite<std::int64_t[]>(spool.size());
  spool.read(0, {words.get(), spool.size()});
  const auto forEachRecord = [&](auto visit)
  {
    for (const std::int64_t* record = words.get(); record < words.get() + spool.size();
         record += headWords + cellAt(record).shape.length())
      visit(record, cellAt(record).cluster - first);
  };
  std::vector<std::size_t> starts(end - first + 1);
  forEachRecord([&](const std::int64_t*, std::size_t key) { ++starts[key + 1]; });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<const std::int64_t*> sorted(starts.back());
  forEachRecord([&](const std::int64_t* record, std::size_t key)
                { sorted[starts[key]++] = record; });
  for (const std::int64_t* record : sorted)
    function(cellAt(record));
}

} // namespace

CellGroups::CellGroups(ScratchSpace& space, std::size_t memory, std::uint32_t first,
                       std::uint32_t end, std::uint64_t words)
    : space_(space), memory_(memory), first_(first), end_(end)
{
  const std::uint64_t wanted = std::min(2 * words * bytesPerWord / memory + 2, mostBuckets);
  perBucket_ = static_cast<std::uint32_t>((end - first + wanted - 1) / wanted);
  buckets_.assign((end - first - 1) / perBucket_ + 1, Words(space));
}

bool CellGroups::fits(std::uint64_t words) const
{
  return words * bytesPerWord + perBucket_ * sizeof(std::size_t) <= memory_;
}

void CellGroups::add(const ClusteredCell& cell)
{
  Words& bucket = buckets_[(cell.cluster - first_) / perBucket_];
  bucket.add(cell.cluster | cell.shape.points << 32 | cell.shape.extra << 48);
  bucket.add(cell.id << 8 | cell.shape.type);
  for (const std::int64_t id : std::span(cell.ids, cell.shape.length()))
    bucket.add(id);
}

void CellGroups::drain(const Function& function)
{
  std::uint32_t first = first_;
  for (Words& bucket : buckets_)
  {
    const std::uint32_t end = first + std::min(perBucket_, end_ - first);
    if (end - first == 1 || bucket.size() == 0)
    {
      giveInOrder(bucket, function);
    }
    else if (fits(bucket.size()))
    {
      giveSorted(bucket, first, end, function);
    }
    else
    {
      CellGroups finer(space_, memory_, first, end, bucket.size());
      giveInOrder(bucket, [&](const ClusteredCell& cell) { finer.add(cell); });
      finer.drain(function);
    }
    bucket.clear();
    first = end;
  }
}

} // namespace isoindex
