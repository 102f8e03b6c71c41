#include "Kernels/Grid/BricksOfPlane.h"

namespace isoindex
{

OwnedView BricksOfPlane::distances(const GridFields& fields, const Box& samples) const
{
  const auto values = std::make_shared<std::vector<double>>();
  values->reserve(samples.count());
  forEachIndex(samples, [&](const Index3& at)
               { values->push_back(plane_.distance(fields.positionOf(geometry_, at))); });
  return {GridView::packed(ScalarType::Float64, values->data(), samples), values};
}

/// For a grid whose axes are those of space. Rows that the plane cannot tell apart share memory.
OwnedView BricksOfPlane::distancesAlongAxes(const GridFields& fields, const Box& samples) const
{
  std::array<std::vector<double>, 3> terms;
  for (int axis = 0; axis < 3; ++axis)
  {
    const bool varies = axis == 0 || plane_.normal[axis] != 0;
    for (Index3 at = samples.begin;
         at[axis] < (varies ? samples.end : samples.begin)[axis] || terms[axis].empty(); ++at[axis])
      terms[axis].push_back(plane_.term(axis, fields.positionOf(geometry_, at)[axis]));
  }
  const auto& [xs, ys, zs] = terms;
  const auto values = std::make_shared<std::vector<double>>(xs.size() * ys.size() * zs.size());
  auto out = values->begin();
  for (const double z : zs)
    for (const double y : ys)
      out = std::ranges::transform(xs, out, [rest = y + z](double x) { return x + rest; }).out;
  const Index3 strides{1, ys.size() > 1 ? std::ssize(xs) : 0,
                       zs.size() > 1 ? std::ssize(xs) * std::ssize(ys) : 0};
  return {{ScalarType::Float64, values->data(), samples, strides}, values};
}

BrickBatch BricksOfPlane::load(std::size_t batch)
{
  BrickBatch result = bricks_->load(batch);
  for (BrickRow& row : result.rows)
  {
    const Index3 last{row.first[0] + row.count - 1, row.first[1], row.first[2]};
    const Box halo = grid().withHalo(row.first).joined(grid().withHalo(last));
    const std::optional<GridCoordinates>& given = row.fields.coordinates;
    const bool isAligned = given ? (*given)[0].strides == Index3{1, 0, 0} &&
                                       (*given)[1].strides == Index3{0, 1, 0} &&
                                       (*given)[2].strides == Index3{0, 0, 1}
                                 : geometry_.direction == ImageGeometry().direction;
    OwnedView values =
        isAligned ? distancesAlongAxes(row.fields, halo) : distances(row.fields, halo);
    row.fields.values = values.view;
    row.fields.tiles.reset();
    result.storage.push_back(std::move(values.storage));
  }
  return result;
}

} // namespace isoindex
