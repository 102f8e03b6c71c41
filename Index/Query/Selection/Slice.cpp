#include "Index/Query/Selection/Slice.h"

#include "Index/Query/Selection/Region.h"
#include "Index/Store/GridBounds.h"
#include "Kernels/Core/Vectors.h"

namespace isoindex
{

void makeSlice(const Point& origin, const Point& normal, std::vector<double> offsets,
               const Bounds& bounds, Query& query)
{
  const Plane plane{origin, unit(normal)};
  if (plane.normal == Point{} || !std::isfinite(plane.distance({})))
    throw Error("The plane of a slice needs a finite origin, and a normal that is not zero.");

  // No edge crosses a plane that lies in the data's outermost face, so such a plane is moved
  // inwards by the least amount. One that misses the face only by rounding counts too.
  const ValueRange range = plane.distancesIn(bounds);
  const double slack = 1e-12 * (range.high - range.low);
  for (double& offset : offsets)
    if (slack > 0 && offset >= range.low - slack && offset <= range.high + slack)
      offset = std::clamp(offset, std::nextafter(range.low, range.high), range.high);

  query.plane = plane;
  query.isovalues = std::move(offsets);
  query.contour.dropsDegenerate = true;
}

void keepSliced(const Store& store, const Part& part, const Query& query, PartSearch& found)
{
  if (!query.plane || !query.isovalues)
    return;
  const std::vector<Bounds> bounds =
      boundsOfMetaCells(store, found.channel.step, part, found.active, true);
  const std::vector<MetaCellId> candidates = std::exchange(found.active.metaCells, {});
  found.byIsovalue.resize(query.isovalues->size());
  for (std::size_t i = 0; i < candidates.size(); ++i)
  {
    const ValueRange distances = query.plane->distancesIn(bounds[i]);
    bool isCrossed = false;
    for (std::size_t number = 0; number < found.byIsovalue.size(); ++number)
      if (IntervalQuery::crossing((*query.isovalues)[number]).accepts(distances))
      {
        found.byIsovalue[number].push_back(candidates[i]);
        isCrossed = true;
      }
    if (isCrossed)
      found.active.metaCells.push_back(candidates[i]);
  }
}

BinSelection binsOfSlice(const Grid& grid, const Query& query)
{
  if (grid.kind == GridKind::Curvilinear || !grid.isTiled || !query.plane)
    return {};
  const auto isNeeded =
      [&grid, plane = *query.plane, crossed = BinSelection{query.isovalues}](const Box& samples)
  {
    return crossed.accepts(
        plane.distancesIn(boundsOf(grid, samples.grown(1, 1, {{}, grid.image.dimensions}))));
  };
  return {.needsSamples = isNeeded};
}

} // namespace isoindex
