// How work that has run for a while asks the GUI, if the process has one, whether to stop.
#pragma once

#include <functional>

namespace isoindex
{

inline std::function<bool()> userCancels;

} // namespace isoindex
