// A mesh of an index as a build's input. Its meta-cells are welded into one mesh in the scratch
// file.
#pragma once

#include "Index/Build/Common/BuildContext.h"
#include "Index/Build/Stored/StoredValues.h"
#include "Kernels/Core/Progress.h"

namespace isoindex
{

/// This rank's piece: a run of the meta-cells. Beyond the memory limit, it needs two bits for each
/// point. Throws Error.
PartInput storedMesh(Store& store, std::size_t step, const Part& part, const StoredValues& values,
                     BuildContext& context, const Progress& progress);

} // namespace isoindex
