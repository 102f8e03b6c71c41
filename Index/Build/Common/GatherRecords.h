// Gathers records from all ranks on the first, which writes the tables and the search structures.
#pragma once

#include "Kernels/Parallel/Ranks.h"

#include <functional>

namespace isoindex
{

template <typename Record>
class GatherRecords
{
public:
  /// `take` is called on the first rank only.
  GatherRecords(Ranks& ranks, std::function<void(const Record&)> take)
      : ranks_(ranks), take_(std::move(take))
  {
  }

  void add(const Record& record)
  {
    if (ranks_.isFirst())
      take_(record);
    else
      held_.put(record);
  }

  /// Collective. Delivers the other ranks' records, in rank order, after those of the first.
  void flush()
  {
    for (Message& message : ranks_.gather(std::exchange(held_, {})))
      while (message.hasMore())
        take_(message.take<Record>());
  }

private:
  Ranks& ranks_;
  std::function<void(const Record&)> take_;
  Message held_;
};

} // namespace isoindex
