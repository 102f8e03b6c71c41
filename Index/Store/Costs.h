// The table of costs: the size of one scalar's contour at one step, for evenly spaced isovalues.
#pragma once

#include "Index/Store/Store.h"

#include <array>

namespace isoindex
{

struct Cost
{
  double isovalue = 0;
  std::uint64_t activeMetaCells = 0;
  float triangles = 0; ///< An estimate. Lines, where the cells are flat.
  float bytes = 0;     ///< The stored bytes of this scalar that the isovalue reads.
};

/// It takes one page.
using CostTable = std::array<Cost, 128>;
static_assert(sizeof(CostTable) <= pageContent);

/// Throws Error.
inline CostTable readCostTable(const Store& store, std::size_t step, const CostPages& costs)
{
  return store.reading("the table of costs", step,
                       [&]
                       {
                         PageReader page = store.pages(costs.rows);
                         page.load(0, 1);
                         return page.get<CostTable>(0);
                       });
}

// A scalar is named as a field or a component. A cell field that has a point field's name is
// followed by " (cells)".

std::vector<std::string> scalarNames(const Manifest& manifest);
bool hasScalar(const Manifest& manifest, const std::string& scalar);

/// Empty if the step has no finite value of the scalar. Throws Error.
std::vector<Cost> readCosts(const Store& store, std::size_t step, const std::string& scalar);

} // namespace isoindex
