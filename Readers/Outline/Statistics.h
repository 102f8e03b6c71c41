// What the Information tab says of a stored step.
#pragma once

#include "Index/Store/Store.h"

namespace isoindex
{

/// The kind of data, its cells, its points and its size, as text. Throws Error.
std::array<std::string, 4> statisticsOf(const Store& store, std::size_t step);

} // namespace isoindex
