#include "Index/Query/Selection/Preview.h"

#include "Index/Query/Common/ScalarChoice.h"
#include "Index/Store/Costs.h"

namespace isoindex
{
namespace
{

double estimatedTriangles(const Store& store, std::size_t step, const Query& query)
{
  const auto content = store.step(step);
  double total = 0;
  for (const CostPages& costs : content->costs)
  {
    const std::optional<ChosenScalar> chosen =
        chooseScalar(query, {&store.manifest().fields[costs.field], 1});
    if (!chosen || chosen->component != costs.component)
      continue;
    const CostTable rows = readCostTable(store, step, costs);
    double sum = 0;
    for (const double isovalue : query.isovalues.value_or(std::vector<double>()))
    {
      // The rows on both sides count, because the size may change quickly between them.
      const auto* const after = std::ranges::lower_bound(rows, isovalue, {}, &Cost::isovalue);
      sum += std::max((after == rows.end() ? after - 1 : after)->triangles,
                      (after == rows.begin() ? after : after - 1)->triangles);
    }
    total = std::max(total, sum);
  }
  return total;
}

/// The share of the bounds that lies in the region.
double shareWithin(const Bounds& bounds, const std::optional<Bounds>& region)
{
  Bounds within = bounds;
  within.cutTo(region.value_or(bounds));
  double share = within.isEmpty() ? 0 : 1;
  for (int axis = 0; axis < 3 && share > 0; ++axis)
    if (const double length = bounds.axes[axis].high - bounds.axes[axis].low; length > 0)
      share *= (within.axes[axis].high - within.axes[axis].low) / length;
  return share;
}

} // namespace

std::int64_t previewStride(const Store& store, std::size_t step, const Query& query,
                           double triangles)
{
  const auto content = store.step(step);
  const Grid* largest = nullptr;
  Bounds bounds;
  for (const Part& part : content->parts)
  {
    bounds.join(part.placement.bounds);
    if (const Grid& grid = store.manifest().grids[part.grid];
        !grid.isMesh() && grid.image.isVolume() &&
        (largest == nullptr || product(grid.image.dimensions) > product(largest->image.dimensions)))
      largest = &grid;
  }
  const Grid* const first =
      content->parts.empty() ? nullptr : &store.manifest().grids[content->parts.front().grid];
  const AmrLevels* const levels = first != nullptr && first->isAmr() ? &first->amr.levels : nullptr;
  if (largest == nullptr && levels == nullptr)
    return 1;

  // A surface's triangles fall with the square of the stride. A stride that a stored level serves
  // is far quicker to read than another.
  const double exact =
      estimatedTriangles(store, step, query) * shareWithin(bounds, query.filter.region);
  if (levels != nullptr)
  {
    int level = levels->finest();
    while (level > 0 && exact > triangles * std::pow(levels->strideOf(level), 2))
      --level;
    return std::min<std::int64_t>(levels->strideOf(level), std::numeric_limits<int>::max());
  }
  const std::int64_t most =
      std::max<std::int64_t>(std::ranges::min(largest->image.dimensions) / 4, 1);
  const double least =
      std::min(std::ceil(std::sqrt(exact / std::max(triangles, 1.0))), static_cast<double>(most));
  const std::int64_t stride = least > 1 ? static_cast<std::int64_t>(least) : 1;
  for (int level = largest->coarseLevels; level > 0 && stride > 1; --level)
    if (const std::int64_t unit = Grid::strideOfLevel(level);
        (level == 1 || stride > unit * 3 / 4) && unit <= most)
      return (stride + unit - 1) / unit * unit;
  return stride;
}

} // namespace isoindex
