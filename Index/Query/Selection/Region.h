// Region selection: narrows a search's result to a box in space.
#pragma once

#include "Index/Search/SearchStructure.h"

namespace isoindex
{

/// Drops the meta-cells that lie outside the region. It reads no block: the ranges in the
/// coordinates' tables are the meta-cells' bounds. Throws Error.
void keepWithin(const Bounds& region, const Store& store, std::size_t step, const Part& part,
                SearchResult& found);

/// The bounds of each meta-cell in `found`, from the same tables. In AMR data they include the dual
/// cells, unless `ofCellsOnly`. Throws Error.
std::vector<Bounds> boundsOfMetaCells(const Store& store, std::size_t step, const Part& part,
                                      SearchResult& found, bool ofCellsOnly = false);

} // namespace isoindex
