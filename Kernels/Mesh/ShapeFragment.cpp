#include "Kernels/Mesh/ShapeFragment.h"

#include "Kernels/Core/ReadThenWrite.h"
#include "Kernels/Core/Sample.h"

namespace isoindex
{
namespace
{

/// Weights are measured from the inside end, so an edge gives the same bits in any patch, piece or
/// block.
template <typename T>
void findWeights(const ArrayView& values, std::span<const double> isovalues, Fragment& fragment)
{
  fragment.weights.resize(fragment.pointCount());
  double* weight = fragment.weights.data();
  for (const PairKey& key : fragment.points.keys())
    *weight++ = PointKey::isBlend(key)
                    ? 0
                    : weightBetween(Sample::of(values.at<T>(PointKey::inside(key))),
                                    Sample::of(values.at<T>(PointKey::outside(key))),
                                    isovalues[PointKey::isovalue(key)]);
}

void findPositions(const MeshPatch& patch, Fragment& fragment)
{
  fragment.positions.resize(fragment.pointCount());
  for (int axis = 0; axis < 3; ++axis)
  {
    const auto store = [axis, positions = fragment.positions.data()](std::size_t point, double at)
    { positions[point][axis] = at; };
    if (patch.coordinates[axis].type == ScalarType::Float32)
      fragment.interpolate<float>(patch.coordinates[axis], store);
    else
      fragment.interpolate<double>(patch.coordinates[axis], store);
  }
}

void sumNormals(Fragment& fragment)
{
  fragment.normalSums.assign(fragment.pointCount(), {});
  const std::vector<std::uint32_t>& corners = fragment.primitives[2].corners;
  const Point* positions = fragment.positions.data();
  std::array<float, 3>* const sums = fragment.normalSums.data();
  // The work is done in stages, so that the square roots and divisions of many triangles overlap.
  constexpr std::size_t chunk = 64;
  std::array<Point, chunk> normals;
  std::array<double, chunk> squares{};
  std::array<double, chunk> factors;
  std::array<std::array<float, 3>, chunk> units;
  for (std::size_t first = 0; first < corners.size(); first += 3 * chunk)
  {
    const std::size_t count = std::min(chunk, (corners.size() - first) / 3);
    const std::uint32_t* const own = &corners[first];
    for (std::size_t i = 0; i < count; ++i)
    {
      const Point& a = positions[own[3 * i]];
      normals[i] = cross(minus(positions[own[3 * i + 1]], a), minus(positions[own[3 * i + 2]], a));
      squares[i] = dot(normals[i], normals[i]);
    }
    for (std::size_t i = 0; i < count; ++i)
      factors[i] = 1 / std::sqrt(squares[i]);
    for (std::size_t i = 0; i < count; ++i)
      units[i] = narrowed(isOrdinarySquare(squares[i]) ? times(factors[i], normals[i])
                                                       : unitOfExtreme(normals[i]));
    readThenWrite<2>(
        count,
        [&](std::size_t i) {
          return std::array{own[3 * i], own[3 * i + 1], own[3 * i + 2]};
        },
        [&](std::size_t i, const std::array<std::uint32_t, 3>& points)
        {
          const std::array<float, 3> normal = units[i];
          for (const std::uint32_t point : points)
            for (int axis = 0; axis < 3; ++axis)
              sums[point][axis] += normal[axis];
        });
  }
}

} // namespace

void findShared(const MeshPatch& patch, Fragment& fragment)
{
  fragment.shared.clear();
  auto term = fragment.blends.begin();
  std::uint32_t point = 0;
  for (const PairKey& key : fragment.points.keys())
  {
    if (PointKey::isBlend(key))
    {
      bool allShared = true;
      for (; term != fragment.blends.end() && term->point == point; ++term)
        allShared &= patch.sharedId(term->node) != 0;
      if (allShared)
        fragment.shared.push_back({point, key});
    }
    else
    {
      const std::uint64_t inside = patch.sharedId(PointKey::inside(key));
      const std::uint64_t outside = patch.sharedId(PointKey::outside(key));
      if (inside != 0 && outside != 0)
        fragment.shared.push_back(
            {point, PointKey::ofEdge(inside, outside, PointKey::isovalue(key))});
    }
    ++point;
  }
}

void shapeFragment(const MeshPatch& patch, std::span<const double> sortedIsovalues,
                   bool withNormals, Fragment& fragment)
{
  withScalarType(patch.values.type,
                 [&]<typename T>(T) { findWeights<T>(patch.values, sortedIsovalues, fragment); });
  findPositions(patch, fragment);
  if (withNormals)
    sumNormals(fragment);
  findShared(patch, fragment);
}

} // namespace isoindex
