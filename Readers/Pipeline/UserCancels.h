// The hooks through which long-running work asks the GUI, if there is one, whether to stop.
#pragma once

#include "Kernels/Core/Progress.h"

namespace isoindex
{

inline std::function<bool()> userCancels;

/// Set while a slider is dragged, and then asked instead: whether it has moved on to another value.
inline std::function<bool()> isSuperseded;

/// Ends a query without an error, because a newer one follows at once.
struct Superseded : Cancelled
{
};

} // namespace isoindex
