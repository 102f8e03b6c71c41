// Sorts cells by cluster within a limit of memory. It is a distribution sort, because the records
// differ in length and the keys are dense.
#pragma once

#include "Index/Build/External/Spool.h"
#include "Kernels/Core/Cells.h"

#include <functional>

namespace isoindex
{

struct ClusteredCell
{
  std::uint32_t cluster = 0;
  std::int64_t id = 0;
  CellShape shape; ///< Its points and its extra numbers must each be below 65536.
  const std::int64_t* ids = nullptr;
};

class CellGroups
{
public:
  /// For the clusters from `first` to `end`. `words` is an estimate of the total size, and affects
  /// only the speed.
  CellGroups(ScratchSpace& space, std::size_t memory, std::uint32_t first, std::uint32_t end,
             std::uint64_t words);

  void add(const ClusteredCell& cell);

  /// Gives all cells by cluster, and within one in the order in which they were added.
  void drain(const std::function<void(const ClusteredCell&)>& function);

private:
  using Words = Spool<std::int64_t>;

  bool fits(std::uint64_t words) const;

  ScratchSpace& space_;
  std::size_t memory_;
  std::uint32_t first_;
  std::uint32_t end_;
  std::uint32_t perBucket_;
  std::vector<Words> buckets_;
};

} // namespace isoindex
