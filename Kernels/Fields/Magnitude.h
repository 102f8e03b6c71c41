// The length of a field's tuples, in the interpolated type of its components.
#pragma once

#include "Kernels/Core/Column.h"
#include "Kernels/Core/GridView.h"

namespace isoindex
{

Column magnitudeOf(const std::vector<Column>& components);

/// A view of `buffer`, over `box`.
GridView magnitudeOf(std::span<const GridView> components, const Box& box, Column::Buffer& buffer);

} // namespace isoindex
