// Narrows a search's result to a box in space, or to the meta-cells' own ranges.
#pragma once

#include "Index/Search/SearchStructure.h"

namespace isoindex
{

/// Drops the meta-cells that lie outside the region. It reads no block: the ranges in the
/// coordinates' tables are the meta-cells' bounds. Throws Error.
void keepWithin(const Bounds& region, const Store& store, std::size_t step, const Part& part,
                SearchResult& found);

/// Drops the meta-cells whose range in the channel's table is not wanted. So what a time tree finds
/// beyond the active ones costs an entry of the table, and no block. Throws Error.
void keepMatching(const IntervalQuery& query, const Store& store, const ChannelId& channel,
                  SearchResult& found);

/// Those of the meta-cells that were found, from the same tables. Throws Error.
std::vector<Bounds> boundsOfMetaCells(const Store& store, std::size_t step, const Part& part,
                                      SearchResult& found);

/// Of the samples in a box of an image or a rectilinear grid.
Bounds boundsOf(const GridShape& grid, const Box& samples);

} // namespace isoindex
