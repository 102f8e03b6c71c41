#include "Kernels/Grid/CurvedGrid.h"

#include "Kernels/Core/Handedness.h"
#include "Kernels/Core/Sample.h"
#include "Kernels/Grid/Crossings.h"

namespace isoindex
{
namespace
{

/// A pointer to one sample's coordinates, with the strides to its neighbours.
template <typename C>
class Place
{
public:
  Place(const GridCoordinates& views, const Index3& index)
      : views_(views), at_{views[0].at<C>(index), views[1].at<C>(index), views[2].at<C>(index)}
  {
  }

  Point shifted(int axis, std::int64_t steps) const
  {
    return {at_[0][steps * views_[0].strides[axis]], at_[1][steps * views_[1].strides[axis]],
            at_[2][steps * views_[2].strides[axis]]};
  }

  /// Corner `x + 2y + 4z` of the cell that starts here.
  Point corner(int number) const
  {
    Point point{};
    for (int axis = 0; axis < 3; ++axis)
    {
      const Index3& strides = views_[axis].strides;
      point[axis] = at_[axis][(number & 1) * strides[0] + (number >> 1 & 1) * strides[1] +
                              (number >> 2) * strides[2]];
    }
    return point;
  }

private:
  const GridCoordinates& views_;
  std::array<const C*, 3> at_;
};

/// Returns zero where the grid is degenerate, so that the edge's other end determines the normal.
template <typename T, typename C>
Point gradientAt(const GridCoordinates& coordinates, const EdgeSampler& sampler,
                 const Index3& index)
{
  const Place<C> place(coordinates, index);
  const T* sample = sampler.values.at<T>(index);
  return curvedGradient(
      [&](int axis)
      {
        return differenceAlong(
            index[axis] > sampler.halo.begin[axis] ? -1 : 0,
            index[axis] + 1 < sampler.halo.end[axis] ? 1 : 0,
            [&](int steps) { return Sample::of(sample[steps * sampler.values.strides[axis]]); },
            [&](int steps) { return place.shifted(axis, steps); });
      });
}

template <typename T, typename C>
void placeAll(const GridCoordinates& coordinates, const EdgeSampler& sampler,
              std::span<const std::uint32_t> edges, const EdgeSamples::Column& weights,
              std::int64_t firstPoint, Surface& surface)
{
  using Narrow = std::array<float, 3>;
  for (std::size_t slot = 0; slot < edges.size(); ++slot)
  {

    const int along = EdgeBits::axis(edges[slot]);
    Index3 index = EdgeBits::local(edges[slot]);
    for (int axis = 0; axis < 3; ++axis)
      index[axis] += sampler.halo.begin[axis];
    const std::int64_t id = firstPoint + static_cast<std::int64_t>(slot);

    const Place<C> place(coordinates, index);
    const Point point = between(place.shifted(along, 0), place.shifted(along, 1), weights[slot]);
    if (surface.points.type == ScalarType::Float64)
      surface.points.buffer.as<Point>()[id] = point;
    else
      surface.points.buffer.as<Narrow>()[id] = narrowed(point);
    if (!sampler.withSlopes)
      continue;

    const Point atStart = gradientAt<T, C>(coordinates, sampler, index);
    ++index[along];
    const Point gradient =
        between(atStart, gradientAt<T, C>(coordinates, sampler, index), weights[slot]);
    if (surface.gradients.components > 0)
      surface.gradients.buffer.as<Narrow>()[id] = narrowed(gradient);
    if (surface.normals.components > 0)
      surface.normals.buffer.as<Narrow>()[id] = narrowed(unit(times(-1, gradient)));
  }
}

} // namespace

void placeCurvedPoints(const GridCoordinates& coordinates, const EdgeSampler& sampler,
                       std::span<const std::uint32_t> edges, EdgeSamples& samples,
                       EdgeSamples::Column& weights, std::int64_t firstPoint, Surface& surface)
{
  EdgeSampler forWeights = sampler;
  forWeights.withSlopes = false;
  forWeights.sampleChecked(edges, samples);
  for (std::size_t slot = 0; slot < edges.size(); ++slot)
    weights[slot] = samples.rise[slot] / samples.span[slot];
  withScalarType(sampler.values.type,
                 [&]<typename T>(T)
                 {
                   const auto place = coordinates[0].type == ScalarType::Float32
                                          ? placeAll<T, float>
                                          : placeAll<T, double>;
                   place(coordinates, sampler, edges, weights, firstPoint, surface);
                 });
}

int handednessOf(const GridCoordinates& coordinates, const Index3& cell)
{
  const auto ofType = [&]<typename C>(C)
  {
    const Place<C> place(coordinates, cell);
    return handednessOfBox([&](int corner) { return place.corner(corner); });
  };
  return coordinates[0].type == ScalarType::Float32 ? ofType(float{}) : ofType(double{});
}

} // namespace isoindex
