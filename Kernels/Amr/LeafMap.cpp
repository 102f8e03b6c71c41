#include "Kernels/Amr/LeafMap.h"

#include "Kernels/Core/PositionKeys.h"

namespace isoindex
{

namespace
{

/// Fits a gradient to differences in any directions. Each counts as much as its slope.
class GradientFit
{
public:
  void add(const Point& run, double rise)
  {
    const double square = dot(run, run);
    if (square == 0 || !std::isfinite(rise))
      return;
    for (int axis = 0; axis < 3; ++axis)
    {
      matrix_[axis] = plus(matrix_[axis], times(run[axis] / square, run));
      sums_[axis] += run[axis] / square * rise;
    }
  }

  /// `spacing` is the unit of the runs. None unless they span space, or the plane of flat data.
  std::optional<Point> solve(const Point& spacing, int flatAxis)
  {
    if (flatAxis >= 0)
      matrix_[flatAxis][flatAxis] = 1;
    if (dot(matrix_[0], cross(matrix_[1], matrix_[2])) < 1e-9)
      return std::nullopt;
    const auto [x, y, z] = gradientOf(sums_, matrix_);
    return Point{x / spacing[0], y / spacing[1], z / spacing[2]};
  }

private:
  std::array<Point, 3> matrix_{};
  Point sums_{};
};

} // namespace

void LeafMap::assign(const Neighbourhood& around)
{
  hierarchy_ = &around.hierarchy;
  const AmrLevels& all = hierarchy_->levels();
  level_ = around.level;
  halo_ = around.halo;
  std::ranges::copy(halo_.size(), size_.begin());
  strides_ = {1, size_[0], size_[0] * size_[1]};
  if (all.flatAxis >= 0)
    strides_[all.flatAxis] = 0;
  for (unsigned corner = 0; corner < 8; ++corner)
    corners_[corner] = (corner & 1U) * strides_[0] + (corner >> 1U & 1U) * strides_[1] +
                       (corner >> 2U) * strides_[2];
  spacing_ = all.spacingOf(level_);
  centre_ = around.atPoints ? 0 : 0.5;
  isUniform_ = around.isUniform();

  levels_.assign(halo_.count(), static_cast<std::uint8_t>(level_));
  for (const Neighbourhood::Piece& piece : around.pieces)
    if (piece.level < level_)
    {
      paint(piece.samples, static_cast<std::uint8_t>(piece.level));
      ratios_[piece.level] = all.ratioBetween(piece.level, level_);
    }
  for (const std::vector<Box>* boxes : {&around.outside, &around.covered})
    for (const Box& samples : *boxes)
      paint(samples, none);
}

void LeafMap::paint(const Box& samples, std::uint8_t level)
{
  const std::int64_t width = samples.size()[0];
  forEachRow(samples.from(halo_.begin),
             [&](const Index3& row) { std::fill_n(&levels_[sampleAt(row)], width, level); });
}

void LeafMap::dropNan(const GridView& values)
{
  std::uint8_t* level = levels_.data();
  const auto drop = [&]<typename T>(T)
  {
    forEachIndex(halo_,
                 [&](const Index3& at) { *level++ |= std::isnan(*values.at<T>(at)) ? none : 0; });
  };
  withScalarType(values.type, drop);
  isUniform_ = false;
}

void LeafMap::dropHidden(const GridView& flags)
{
  std::uint8_t* level = levels_.data();
  forEachIndex(halo_,
               [&](const Index3& at) { *level++ |= *flags.at<std::uint8_t>(at) != 0 ? none : 0; });
  isUniform_ = false;
}

Index3 LeafMap::leafOf(std::uint32_t sample) const
{
  Index3 index = localOf(sample);
  for (int axis = 0; axis < 3; ++axis)
    index[axis] += halo_.begin[axis];
  for (int axis = 0; levels_[sample] < level_ && axis < 3; ++axis)
    index[axis] = floorDivide(index[axis], ratios_[levels_[sample]][axis]);
  return index;
}

std::uint64_t LeafMap::idOf(std::uint32_t sample) const
{
  std::uint64_t id = std::uint64_t{levels_[sample]} << 56U;
  for (const std::int64_t index : leafOf(sample))
    id = mixBits(id + static_cast<std::uint64_t>(index) + 1);
  return id;
}

Point LeafMap::positionOf(std::uint32_t sample) const
{
  const Index3 leaf = leafOf(sample);
  Point position{};
  for (int axis = 0; axis < 3; ++axis)
    position[axis] =
        hierarchy_->coordinate(levels_[sample], axis, static_cast<double>(leaf[axis]) + centre_);
  return position;
}

Point LeafMap::offsetOf(std::uint32_t sample) const
{
  const Index3 leaf = leafOf(sample);
  Point offset{};
  for (int axis = 0; axis < 3; ++axis)
  {
    const std::int64_t width = levels_[sample] < level_ ? ratios_[levels_[sample]][axis] : 1;
    offset[axis] = static_cast<double>(leaf[axis] * width - halo_.begin[axis]) +
                   centre_ * static_cast<double>(width);
  }
  return offset;
}

std::optional<Point> LeafMap::gradientAt(std::uint32_t sample, const BlockSamples& values) const
{
  if (levels_[sample] != level_)
    return std::nullopt;
  const Index3 local = localOf(sample);
  const auto neighbour = [&](int axis, int side)
  {
    const bool isWithin = side < 0 ? local[axis] > 0 : local[axis] + 1 < size_[axis];
    return isWithin ? std::optional(sample + side * strides_[axis]) : std::nullopt;
  };

  Point central{};
  bool isRegular = true;
  for (int axis = 0; axis < 3 && isRegular; ++axis)
  {
    const std::optional below = neighbour(axis, -1);
    const std::optional above = neighbour(axis, 1);
    if (below && above && levels_[*below] == level_ && levels_[*above] == level_)
      central[axis] = values[*above].minus(values[*below]) / (2 * spacing_[axis]);
    else
      isRegular = strides_[axis] == 0;
  }
  if (isRegular && std::isfinite(central[0] + central[1] + central[2]))
    return central;

  GradientFit fit;
  const Point here = offsetOf(sample);
  for (int axis = 0; axis < 3; ++axis)
    for (const int side : {-1, 1})
      if (const std::optional other = neighbour(axis, side); other && levels_[*other] != none)
        fit.add(minus(offsetOf(*other), here), values[*other].minus(values[sample]));
  return fit.solve(spacing_, hierarchy_->levels().flatAxis);
}

Point LeafMap::gradientOfCell(std::uint32_t first, const BlockSamples& values) const
{
  std::array<Point, 8> offsets{};
  for (unsigned corner = 0; corner < 8; ++corner)
    offsets[corner] = offsetOf(cornerOf(first, corner));
  GradientFit fit;
  for (unsigned corner = 0; corner < 8; ++corner)
    for (const unsigned step : {1U, 2U, 4U})
      if ((corner & step) == 0)
        fit.add(minus(offsets[corner + step], offsets[corner]),
                values[cornerOf(first, corner + step)].minus(values[cornerOf(first, corner)]));
  return fit.solve(spacing_, hierarchy_->levels().flatAxis).value_or(Point());
}

} // namespace isoindex
