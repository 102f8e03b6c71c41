// Turns an exception into a message for the user.
#pragma once

#include "Kernels/Core/Progress.h"

#include <new>
#include <optional>
#include <string>

namespace isoindex
{

/// Runs `function`, and returns the message if it throws. `subject` names what was being made, for
/// exceptions that do not say so themselves.
template <typename Function>
std::optional<std::string> errorMessageOf(const std::string& subject, Function&& function)
{
  try
  {
    function();
    return std::nullopt;
  }
  catch (const Cancelled&)
  {
    return subject + " was cancelled.";
  }
  catch (const std::bad_alloc&)
  {
    return subject + " does not fit in memory.";
  }
  catch (const std::exception& error)
  {
    return error.what();
  }
}

} // namespace isoindex
