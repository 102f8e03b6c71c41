// A structured grid of an index as a build's input, which is read slab by slab.
#pragma once

#include "Index/Build/Stored/StoredValues.h"

namespace isoindex
{

/// Any rank can pull any box, by itself. The store must outlive the result. `memory` bounds the
/// coordinates that it holds between pulls.
PartInput storedGrid(Store& store, std::size_t step, const Part& part, StoredValues values,
                     std::size_t memory);

} // namespace isoindex
