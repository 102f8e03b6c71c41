// A step of an index as the input of a build, which reads it within its memory limit.
#pragma once

#include "Index/Build/Common/BuildContext.h"
#include "Index/Input/FieldChoice.h"
#include "Index/Store/Store.h"
#include "Kernels/Core/Progress.h"

namespace isoindex
{

/// Every rank must have the store open, and keep it while the result lives. Fill values that the
/// store does not have yet are replaced. Throws Error.
StepInput storedStep(Store& store, std::size_t step, FieldChoice& choice,
                     std::vector<double> fillValues, BuildContext& context,
                     const Progress& progress);

} // namespace isoindex
