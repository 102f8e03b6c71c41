// Estimates a brick's triangle count at a few isovalues, from a sample of its planes.
#pragma once

#include "Kernels/Core/GridView.h"

#include <span>

namespace isoindex
{

/// `block` must be packed and cover `corners`. It counts lines, where the cells are flat.
void estimateTriangles(const GridView& block, const Box& corners, std::span<const double> isovalues,
                       std::span<double> triangles);

} // namespace isoindex
