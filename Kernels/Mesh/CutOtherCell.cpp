#include "Kernels/Mesh/CutOtherCell.h"

#include "Kernels/Core/PositionKeys.h"
#include "Kernels/Core/Vectors.h"

#include <numeric>

namespace isoindex
{
namespace
{

/// Quantises a weight. The cells on both sides of a face compute the same weights up to rounding,
/// so the quantisation steps are placed away from simple fractions.
std::int64_t coarsened(double weight)
{
  return static_cast<std::int64_t>(std::floor(weight * 0x1p20 + 0.381966));
}

} // namespace

void OtherCellCutter::readNodes(const MeshPatch& patch, std::span<const std::int64_t> nodes,
                                double isovalue, double margin)
{
  positions_.clear();
  values_.clear();
  double largest = 0;
  for (const std::int64_t node : nodes)
  {
    positions_.push_back(patch.position(node));
    const double value =
        withScalarType(patch.values.type,
                       [&]<typename T>(T)
                       {
                         const auto own = static_cast<Exact<T>>(patch.values.at<T>(node));
                         return own == isovalue ? 0 : static_cast<double>(own - isovalue);
                       });
    values_.push_back(std::clamp(value, -0x1p900, 0x1p900));
    largest = std::max(largest, std::abs(values_.back()));
  }
  // A crossing must not fall exactly on a node, or its weights would not identify its edge. The
  // isovalue is therefore lowered slightly, by a power of two that keeps sums of simple values
  // exact.
  const double shift = std::max(std::ldexp(margin, std::ilogb(largest)), 0x1p-1000);
  for (double& value : values_)
    value = value >= 0 ? value + shift : std::min(value + shift, -shift);
}

std::span<const double> OtherCellCutter::weightsOf(std::uint32_t point) const
{
  return std::span(contour_.weights).subspan(point * values_.size(), values_.size());
}

/// A polyhedron's polygons have arbitrary winding, and are turned to face the outside. Without
/// `areFans`, each triangle is treated as a separate polygon.
void OtherCellCutter::orientPolygons(bool areFans)
{
  const std::size_t count = contour_.weights.size() / values_.size();
  std::vector<Point> middles(
      count); // The midpoints of the crossed edges, so that no polygon has zero area.
  std::vector<Point> outwards(count);
  for (std::uint32_t point = 0; point < count; ++point)
    for (std::size_t node = 0; node < values_.size(); ++node)
      if (weightsOf(point)[node] != 0)
      {
        middles[point] = plus(middles[point], minus(positions_[node], positions_[0]));
        outwards[point] = (values_[node] > 0 ? minus : plus)(outwards[point], positions_[node]);
      }

  std::vector<std::uint32_t> polygonOf(count);
  std::iota(polygonOf.begin(), polygonOf.end(), 0);
  std::vector<std::uint32_t>& corners = contour_.primitives;
  for (std::size_t corner = 0; areFans && corner < corners.size(); ++corner)
    std::ranges::replace(polygonOf, std::uint32_t{polygonOf[corners[corner]]},
                         std::uint32_t{polygonOf[corners[corner / 3 * 3]]});

  const auto polygonAt = [&](std::size_t first)
  { return areFans ? polygonOf[corners[first]] : first / 3; };
  std::vector<double> facing(std::max(count, corners.size() / 3));
  for (std::size_t first = 0; first < corners.size(); first += 3)
  {
    const std::uint32_t* at = &corners[first];
    facing[polygonAt(first)] +=
        dot(cross(minus(middles[at[1]], middles[at[0]]), minus(middles[at[2]], middles[at[0]])),
            plus(plus(outwards[at[0]], outwards[at[1]]), outwards[at[2]]));
  }
  for (std::size_t first = 0; first < corners.size(); first += 3)
    if (facing[polygonAt(first)] < 0)
      std::swap(corners[first + 1], corners[first + 2]);
}

/// VTK's higher-order cell types differ in their winding. To find out, the first cell of each type
/// is also contoured with a linear field, whose gradient is known.
bool OtherCellCutter::isInsideOut(std::uint8_t type, std::span<const std::int64_t> extra)
{
  const int handedness = handednessOfHigherOrder(type, positions_);
  if (handedness == 0 || handednessOfCode_[type] != 0)
    return handedness * handednessOfCode_[type] < 0;

  const Point gradient = minus(positions_[1], positions_[0]);
  std::vector<double> values;
  values.reserve(positions_.size());
  for (const Point& position : positions_)
    values.push_back(
        dot(minus(position, between(positions_[0], positions_[1], 0.381966)), gradient));
  CellContour plane;
  code_->contour(type, positions_, values, extra, plane);
  double facing = 0;
  for (std::size_t first = 0; first + 2 < plane.primitives.size(); first += 3)
  {
    std::array<Point, 3> corners{};
    for (std::size_t corner = 0; corner < 3; ++corner)
      for (std::size_t node = 0; node < values.size(); ++node)
        corners[corner] =
            plus(corners[corner],
                 times(plane.weights.at(plane.primitives[first + corner] * values.size() + node),
                       minus(positions_[node], positions_[0])));
    facing -= dot(cross(minus(corners[1], corners[0]), minus(corners[2], corners[0])), gradient);
  }
  if (facing != 0)
    handednessOfCode_[type] = static_cast<std::int8_t>(facing > 0 ? handedness : -handedness);
  return facing < 0;
}

std::uint32_t OtherCellCutter::addPoint(const MeshPatch& patch, std::span<const std::int64_t> nodes,
                                        std::span<const double> weights, std::size_t isovalueNumber,
                                        Fragment& fragment) const
{
  std::array<int, 2> counts{};
  std::array<std::int64_t, 2> ends{};
  PairKey hash{};
  for (std::size_t node = 0; node < nodes.size(); ++node)
  {
    if (weights[node] == 0)
      continue;
    const int side = values_[node] > 0 ? 0 : 1;
    ++counts[side];
    ends[side] = nodes[node];
    if (const std::int64_t step = coarsened(weights[node]); step != 0)
    {
      const std::uint64_t shared = patch.sharedId(nodes[node]);
      const std::uint64_t term = mixBits(mixBits(shared != 0 ? shared : ~nodes[node]) + step);
      hash = {hash.a + term, hash.b + mixBits(term)};
    }
  }
  if (counts == std::array{1, 1})
    return fragment.points.numberOf(PointKey::ofEdge(ends[0], ends[1], isovalueNumber));

  const std::size_t known = fragment.pointCount();
  const std::uint32_t point = fragment.points.numberOf(PointKey::ofEdge(
      (hash.a & PointKey::pointMask) | PointKey::blendFlag, hash.b, isovalueNumber));
  // Weights that the key leaves out are left out here too, so that both sides of a face agree.
  double total = 0;
  for (const double weight : weights)
    total += coarsened(weight) != 0 ? weight : 0;
  for (std::size_t node = 0; point == known && node < nodes.size(); ++node)
    if (coarsened(weights[node]) != 0)
      fragment.blends.push_back({point, nodes[node], weights[node] / total});
  return point;
}

void OtherCellCutter::cut(const MeshPatch& patch, const OtherCell& cell, std::size_t isovalueNumber,
                          double isovalue, Fragment& fragment)
{
  if (!code_)
    code_ = cases_.makeCellCode(cell.shape.type);
  const auto nodes = cell.ids.first(cell.shape.points);
  // A polyhedron's points all lie on edges, and are interpolated again later. It gets a larger
  // margin, because VTK's triangulation drops polygon corners that are too close together.
  readNodes(patch, nodes, isovalue, isPolyhedral(cell.shape.type) ? 0x1p-12 : 0x1p-45);
  code_->contour(cell.shape.type, positions_, values_, cell.ids.subspan(nodes.size()), contour_);
  if (contour_.primitives.empty())
    return;
  if (isPolyhedral(cell.shape.type))
    orientPolygons(true);
  else if (cell.shape.type == cellType::convexPointSet)
    orientPolygons(false);
  else if (isInsideOut(cell.shape.type, cell.ids.subspan(nodes.size())))
    for (std::size_t first = 0; first < contour_.primitives.size(); first += 3)
      std::swap(contour_.primitives[first + 1], contour_.primitives[first + 2]);

  Fragment::Primitives& out = fragment.primitives[contour_.corners - 1];
  for (std::size_t first = 0; first < contour_.primitives.size(); first += contour_.corners)
  {
    for (const std::uint32_t row : std::span(contour_.primitives).subspan(first, contour_.corners))
      out.corners.push_back(addPoint(patch, nodes, weightsOf(row), isovalueNumber, fragment));
    // Nearly coincident blended points get the same key, so a primitive between them is degenerate.
    const auto added = std::span(out.corners).last(contour_.corners);
    if (added.size() > 1 &&
        (std::ranges::adjacent_find(added) != added.end() || added.front() == added.back()))
      out.corners.resize(out.corners.size() - added.size());
    else
      out.cells.push_back(cell.number);
  }
}

} // namespace isoindex
