// A few tuples that stand in for a field, because ParaView takes a colour map's range from an
// array.
#pragma once

#include "Index/Store/Manifest.h"

namespace isoindex
{

/// Tuples whose components have the channels' ranges, and whose magnitudes have the range of the
/// last channel. There are two for a scalar, the least first, and otherwise `2 * components + 2`.
std::vector<std::vector<double>> rangeTuples(const Field& field, std::span<const Channel> channels);

} // namespace isoindex
