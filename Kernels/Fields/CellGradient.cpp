#include "Kernels/Fields/CellGradient.h"

namespace isoindex
{
namespace
{

/// For each node, the derivatives of its shape function along the parametric axes.
using ShapeDerivatives = std::array<Point, 8>;

/// The parametric position of a node of a line, a pixel or a voxel. Quads, hexahedra and the bases
/// of pyramids go round each face instead.
Point cornerOfBox(std::uint8_t type, int node)
{
  const bool goesRound = type != cellType::pixel && type != cellType::voxel;
  return {static_cast<double>((goesRound ? node ^ node >> 1 : node) & 1),
          static_cast<double>(node >> 1 & 1), static_cast<double>(node >> 2)};
}

ShapeDerivatives derivativesOfBox(std::uint8_t type, int axes, const Point& at)
{
  ShapeDerivatives all{};
  for (int node = 0; node < 1 << axes; ++node)
  {
    const Point corner = cornerOfBox(type, node);
    for (int axis = 0; axis < axes; ++axis)
    {
      all[node][axis] = 2 * corner[axis] - 1;
      for (int other = 0; other < axes; ++other)
        if (other != axis)
          all[node][axis] *= corner[other] == 1 ? at[other] : 1 - at[other];
    }
  }
  return all;
}

ShapeDerivatives derivativesOfWedge(std::optional<int> node)
{
  const double t = node ? (*node >= 3 ? 1 : 0) : 0.5;
  constexpr ShapeDerivatives triangle{{{-1, -1}, {1, 0}, {0, 1}}};
  ShapeDerivatives all{};
  for (int corner = 0; corner < 3; ++corner)
  {
    const double weight = node ? (*node % 3 == corner ? 1 : 0) : 1.0 / 3;
    all[corner] = {triangle[corner][0] * (1 - t), triangle[corner][1] * (1 - t), -weight};
    all[corner + 3] = {triangle[corner][0] * t, triangle[corner][1] * t, weight};
  }
  return all;
}

/// The gradient is constant along each line from the base to the apex. As in VTK, the apex takes
/// that of the line from the base's middle, and the centre is at 0.4.
ShapeDerivatives derivativesOfPyramid(std::optional<int> node)
{
  const Point at = !node        ? Point{0.4, 0.4}
                   : *node == 4 ? Point{0.5, 0.5}
                                : cornerOfBox(cellType::pyramid, *node);
  ShapeDerivatives all = derivativesOfBox(cellType::pyramid, 2, at);
  for (int base = 0; base < 4; ++base)
  {
    const Point corner = cornerOfBox(cellType::pyramid, base);
    all[base][2] = -(corner[0] == 1 ? at[0] : 1 - at[0]) * (corner[1] == 1 ? at[1] : 1 - at[1]);
  }
  all[4] = {0, 0, 1};
  return all;
}

ShapeDerivatives derivativesOf(std::uint8_t type, std::optional<int> node)
{
  if (type == cellType::triangle)
    return {{{-1, -1}, {1, 0}, {0, 1}}};
  if (type == cellType::tetrahedron)
    return {{{-1, -1, -1}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  if (type == cellType::wedge)
    return derivativesOfWedge(node);
  if (type == cellType::pyramid)
    return derivativesOfPyramid(node);
  return derivativesOfBox(type, dimensionOfCell(type),
                          node ? cornerOfBox(type, *node) : Point{0.5, 0.5, 0.5});
}

VectorGradient gradientOfLinearCell(std::uint8_t type, std::span<const Point> nodes,
                                    std::span<const Point> values, std::optional<int> node)
{
  const ShapeDerivatives derivatives = derivativesOf(type, node);
  std::array<Point, 3> runs{};
  std::array<Point, 3> rises{};
  for (std::size_t own = 1; own < nodes.size(); ++own)
    for (int axis = 0; axis < 3; ++axis)
    {
      runs[axis] = plus(runs[axis], times(derivatives[own][axis], minus(nodes[own], nodes[0])));
      rises[axis] = plus(rises[axis], times(values[own][axis] - values[0][axis], derivatives[own]));
    }
  if (type == cellType::line)
  {
    const double square = dot(runs[0], runs[0]);
    return vectorGradient(rises, {square > 0 ? times(1 / square, runs[0]) : Point{}});
  }
  // As in VTK, a face is projected onto the plane of its first three nodes.
  if (dimensionOfCell(type) == 2)
    runs[2] = cross(minus(nodes[1], nodes[0]), minus(nodes[2], nodes[0]));
  return vectorGradient(rises, inverseJacobian(runs));
}

} // namespace

int dimensionOfCell(std::uint8_t type)
{
  constexpr std::array curves{3, 4, 21, 35, 51, 60, 68, 75};
  constexpr std::array faces{5,  6,  7,  8,  9,  22, 23, 28, 30, 34, 36,
                             52, 53, 54, 61, 62, 63, 69, 70, 76, 77};
  static const auto dimensions = [&]
  {
    std::array<std::uint8_t, 256> all{};
    std::fill(all.begin() + 3, all.end(), 3);
    for (const int curve : curves)
      all[curve] = 1;
    for (const int face : faces)
      all[face] = 2;
    return all;
  }();
  return dimensions[type];
}

VectorGradient CellGradient::at(const CellShape& shape, std::span<const Point> nodes,
                                std::span<const Point> values, std::span<const std::int64_t> extra,
                                std::optional<int> node)
{
  if (dimensionOfCell(shape.type) == 0 || nodes.empty())
    return {};
  if (CellCases::tableOf(shape) != nullptr)
    return gradientOfLinearCell(shape.type, nodes, values, node);
  if (!code_)
    code_ = cases_.makeCellCode(shape.type);
  return code_->gradient(shape.type, nodes, values, extra, node);
}

} // namespace isoindex
