// Reads chosen meta-cells of one part, with the channels that a query needs, for a kernel.
#pragma once

#include "Index/Query/Common/KernelInput.h"
#include "Index/Query/Common/QueryResult.h"
#include "Index/Query/Fetch/ActiveMetaCells.h"
#include "Index/Query/Selection/PartSearch.h"

namespace isoindex
{

/// The channels that a query needs of a part. It lists the carried fields in `input`.
ChannelPlan planChannels(const Store& store, const PartSearch& found, const Query& query,
                         KernelInput& input);

/// Says how the part's points are matched with those of other pieces.
void setSharing(const PartSearch& found, const Query& query, KernelInput& input);

/// Call `run` or `fillCache`, once. All members throw Error.
class PartFetch
{
public:
  /// `ids` must ascend. This reads their entries in the block tables.
  PartFetch(Store& store, const PartSearch& found, std::span<const MetaCellId> ids,
            const Query& query);

  /// Hides the carried fields from the kernel. They are still read into the cache.
  void carryNothing();

  /// Calls `kernel`, which reads the meta-cells batch by batch as it goes.
  void run(const std::function<void(KernelInput&)>& kernel);

  /// Reads batches into the cache while `shouldContinue` returns true.
  void fillCache(const std::function<bool()>& shouldContinue);

  void addReadsTo(QueryReport& report) const;

private:
  Store& store_;
  const PartSearch& found_;
  const Grid& grid_;

  KernelInput input_;
  ChannelPlan plan_;
  Fetch fetch_;
};

} // namespace isoindex
