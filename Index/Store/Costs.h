// What a contour of one scalar costs at one step, for isovalues spread evenly over its range.
#pragma once

#include "Index/Store/Pages.h"

#include <array>

namespace isoindex
{

struct Cost
{
  double isovalue = 0;
  std::uint64_t activeMetaCells = 0;
  float triangles = 0; ///< An estimate. Lines, where the cells are flat.
  float bytes = 0;     ///< Of the active meta-cells' stored blocks of this scalar.
};

/// It takes one page.
using CostTable = std::array<Cost, 128>;
static_assert(sizeof(CostTable) <= pageContent);

} // namespace isoindex
