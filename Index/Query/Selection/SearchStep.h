// One part of a step under a query: its search, and a kernel's run over some of what that found.
#pragma once

#include "Index/Query/Common/OpenIndex.h"
#include "Index/Query/Common/Query.h"
#include "Index/Query/Fetch/ActiveMetaCells.h"

namespace isoindex
{

struct PartSearch
{
  ChannelId channel;
  ChosenScalar chosen;
  SearchResult active; ///< For all isovalues, and within the region.
  std::vector<std::vector<MetaCellId>> byIsovalue{};
  Layout::Group group{};
  std::uint64_t found = 0; ///< What the structure gave, summed over the isovalues.
  double seconds = 0;
  std::vector<MetaCellId> around{}; ///< Those of other pieces that a streamed one needs.
};

/// The query's piece of each part, or none if that lacks the field. It reads no block. Throws
/// Error.
std::vector<std::optional<PartSearch>> searchStep(OpenIndex& index, std::size_t step,
                                                  const Query& query);

/// Throws Error if the step has parts, and none of them the field.
void requireField(const Store& store, std::size_t step, const Query& query);

/// What the report says of a part before any of its blocks is read.
QueryReport reportOfSearch(const OpenIndex& index, const Part& part,
                           const std::optional<PartSearch>& found);

/// Some of the meta-cells that were found. Everything here throws Error.
class PartFetch
{
public:
  /// `ids` must ascend. This looks up their entries in the tables.
  PartFetch(Store& store, const PartSearch& found, std::span<const MetaCellId> ids,
            const Query& query);

  /// The other fields are still read, but the job does not get them.
  void carryNothing();

  /// Call one of these, once. The second only fills the cache, while `goesOn` says so.
  PartResult run(const PartJob& job, const Progress& progress);
  void read(const std::function<bool()>& goesOn);

  void addReadsTo(QueryReport& report) const;

private:
  Store& store_;
  const PartSearch& found_;
  const Grid& grid_;
  KernelInput open_;
  ChannelPlan plan_;
  Fetch fetch_;
};

} // namespace isoindex
