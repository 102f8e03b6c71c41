// Plane selection: the meta-cells that a slice meets.
#pragma once

#include "Index/Query/Common/Query.h"
#include "Index/Query/Selection/PartSearch.h"
#include "Index/Store/TileReader.h"

namespace isoindex
{

/// Turns a query for the data's fields into one for slices at `offsets` along the normal. `bounds`
/// are those of all the data. Throws Error.
void makeSlice(const Point& origin, const Point& normal, std::vector<double> offsets,
               const Bounds& bounds, Query& query);

/// Narrows `found.active` to the meta-cells that the slices cross, by their bounds. Throws Error.
void keepSliced(const Store& store, const Part& part, const Query& query, PartSearch& found);

/// For a tiled grid, the samples that the slices need.
BinSelection binsOfSlice(const Grid& grid, const Query& query);

} // namespace isoindex
