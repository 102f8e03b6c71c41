// AMR data from an index, as the input of a build.
#pragma once

#include "Index/Build/Stored/StoredValues.h"

namespace isoindex
{

/// It reads a box at a time. The store must outlive the result.
PartInput storedAmr(Store& store, std::size_t step, const Part& part, StoredValues values);

} // namespace isoindex
