// Removes the false positives of a search structure that is not exact.
#pragma once

#include "Index/Search/SearchStructure.h"

namespace isoindex
{

/// Drops the meta-cells whose range in the channel's block table does not match the query. A false
/// positive of the time tree therefore costs a table entry, but no block. Throws Error.
void keepMatching(const IntervalQuery& query, const Store& store, const ChannelId& channel,
                  SearchResult& found);

} // namespace isoindex
