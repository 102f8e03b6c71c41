// The exceptions of the store, the search structures and the builder. `Error` is in the public
// headers.
#pragma once

#include <isoindex/types.h>

namespace isoindex
{

/// Stored bytes are invalid. The message gives only the cause. The caller that knows the index, the
/// field and the step turns it into an `Error`.
struct CorruptData : std::runtime_error
{
  using std::runtime_error::runtime_error;
};

} // namespace isoindex
