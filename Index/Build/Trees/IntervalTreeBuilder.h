// Builds the external-memory interval tree by scan and distribute (Chiang and Silva 1997, section
// 2.1, "Preprocessing Algorithm").
#pragma once

#include "Index/Build/External/ExternalSort.h"
#include "Index/Search/IntervalTreeLayout.h"

#include <compare>

namespace isoindex
{

/// The id breaks ties, so that slabs divide equal values evenly too.
struct Endpoint
{
  double value = 0;
  MetaCellId id = 0;

  bool operator<(const Endpoint& other) const
  {
    return value < other.value || (value == other.value && id < other.id);
  }
};

class IntervalTreeBuilder
{
public:
  IntervalTreeBuilder(ScratchSpace& space, std::size_t memory);

  /// An empty interval is skipped. The intervals of one id must be disjoint.
  void add(const MetaInterval& interval);

  PageRegion write(PageWriter pages);

private:
  struct ByLow
  {
    bool operator()(const MetaInterval& a, const MetaInterval& b) const
    {
      return Endpoint{a.low, a.id} < Endpoint{b.low, b.id};
    }
  };

  ScratchSpace& space_;
  std::size_t sortMemory_;
  ExternalSort<Endpoint, std::less<>> endpoints_;
  ExternalSort<MetaInterval, ByLow> intervals_;
};

} // namespace isoindex
