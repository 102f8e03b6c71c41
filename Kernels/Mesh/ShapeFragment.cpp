#include "Kernels/Mesh/ShapeFragment.h"

#include "Kernels/Vectors.h"

namespace isoindex
{
namespace
{

/// It starts from the inside end, so an edge gives the same bits in any patch, piece or block. An
/// edge with one infinite end is crossed at the other.
template <typename T>
double weightOf(Exact<T> inside, Exact<T> outside, double isovalue)
{
  const auto span = static_cast<double>(outside - inside);
  if (std::isfinite(span)) [[likely]]
    return static_cast<double>(isovalue - inside) / span;
  if (std::isinf(inside) || std::isinf(outside))
    return !std::isinf(inside) ? 0 : !std::isinf(outside) ? 1 : 0.5;
  return static_cast<double>((isovalue / 2 - inside / 2) / (outside / 2 - inside / 2));
}

template <typename T>
void findWeights(const ArrayView& values, std::span<const double> isovalues, Fragment& fragment)
{
  fragment.weights.resize(fragment.pointCount());
  double* weight = fragment.weights.data();
  for (const PairKey& key : fragment.points.keys())
    *weight++ = PointKey::isBlend(key) ? 0
                                       : weightOf<T>(values.at<T>(PointKey::inside(key)),
                                                     values.at<T>(PointKey::outside(key)),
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
  for (std::size_t first = 0; first < corners.size(); first += 3)
  {
    const std::array<float, 3> normal = normalOf(
        positions[corners[first]], positions[corners[first + 1]], positions[corners[first + 2]]);
    for (std::size_t corner = first; corner < first + 3; ++corner)
      for (int axis = 0; axis < 3; ++axis)
        fragment.normalSums[corners[corner]][axis] += normal[axis];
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
