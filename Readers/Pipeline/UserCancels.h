// The hook through which long-running work asks the GUI, if there is one, whether to cancel.
#pragma once

#include <functional>

namespace isoindex
{

inline std::function<bool()> userCancels;

} // namespace isoindex
