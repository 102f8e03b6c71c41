// What the store, the search structures and the builder throw.
#pragma once

#include <isoindex/types.h>

namespace isoindex
{

/// Stored bytes are wrong. The message is the cause alone: whoever knows which index, field and
/// step were being read turns it into an `Error`.
struct CorruptData : std::runtime_error
{
  using std::runtime_error::runtime_error;
};

} // namespace isoindex
