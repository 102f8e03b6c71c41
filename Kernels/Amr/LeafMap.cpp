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
    const Point weighted = times(1 / square, run);
    for (int axis = 0; axis < 3; ++axis)
      matrix_[axis] = plus(matrix_[axis], times(weighted[axis], run));
    sums_ = plus(sums_, times(rise, weighted));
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
  for (int axis = 0; axis < 2; ++axis)
    reciprocals_[axis] = (std::uint64_t{1} << reciprocalBits) / size_[axis] + 1;
  tables_.clear();
  int tabulated = level_;
  tabulate(level_);
  for (const Neighbourhood::Piece& piece : around.pieces)
    if (piece.level < level_)
    {
      paint(piece.samples, static_cast<std::uint8_t>(piece.level));
      if (std::exchange(tabulated, piece.level) != piece.level)
        tabulate(piece.level);
    }
  for (const std::vector<Box>* boxes : {&around.outside, &around.covered})
    for (const Box& samples : *boxes)
      paint(samples, none);
}

void LeafMap::paint(const Box& samples, std::uint8_t level)
{
  if (samples.isEmpty())
    return;
  const auto [width, height, depth] = samples.size();
  std::uint8_t* const first = &levels_[sampleAt(samples.from(halo_.begin).begin)];
  for (std::int64_t z = 0; z < depth; ++z)
    for (std::int64_t y = 0; y < height; ++y)
      if (std::uint8_t* row = first + sampleAt({0, y, z}); width <= 2)
        row[0] = row[width - 1] = level;
      else
        std::fill_n(row, width, level);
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

void LeafMap::tabulate(int level)
{
  const Index3 ratio = hierarchy_->levels().ratioBetween(level, level_);
  tableStarts_[level] = tables_.size();
  for (int axis = 0; axis < 3; ++axis)
  {
    const std::int64_t width = ratio[axis];
    const std::uint64_t seed = mixBits(3 * level + axis + 1);
    std::int64_t leaf = floorDivide(halo_.begin[axis], width);
    for (std::int64_t index = halo_.begin[axis]; index < halo_.end[axis]; ++index)
    {
      leaf += index == (leaf + 1) * width ? 1 : 0;
      tables_.push_back({mixBits(seed + static_cast<std::uint64_t>(leaf)),
                         hierarchy_->coordinate(level, axis, static_cast<double>(leaf) + centre_),
                         static_cast<double>(leaf * width - halo_.begin[axis]) +
                             centre_ * static_cast<double>(width)});
    }
  }
}

std::optional<Point> LeafMap::gradientAt(std::uint32_t sample, const BlockSamples& values) const
{
  if (levels_[sample] != level_)
    return std::nullopt;
  const Index3 local = localOf(sample);
  const auto hasNeighbour = [&](int axis, int side)
  { return side < 0 ? local[axis] > 0 : local[axis] + 1 < size_[axis]; };

  bool isRegular = true;
  for (int axis = 0; axis < 3; ++axis)
    isRegular = isRegular && hasNeighbour(axis, -1) && hasNeighbour(axis, 1) &&
                levels_[sample - strides_[axis]] == level_ &&
                levels_[sample + strides_[axis]] == level_;
  if (isRegular)
  {
    const auto slope = [&](int axis)
    {
      return values[sample + strides_[axis]].minus(values[sample - strides_[axis]]) /
             (2 * spacing_[axis]);
    };
    if (const Point central{slope(0), slope(1), slope(2)};
        std::isfinite(central[0] + central[1] + central[2]))
      return central;
  }

  GradientFit fit;
  const Point here = offsetOf(sample);
  const Sample value = values[sample];
  for (int axis = 0; axis < 3; ++axis)
    for (const int side : {-1, 1})
      if (const std::uint32_t other = sample + side * strides_[axis];
          hasNeighbour(axis, side) && levels_[other] != none)
        fit.add(minus(offsetOf(other), here), values[other].minus(value));
  return fit.solve(spacing_, hierarchy_->levels().flatAxis);
}

Point LeafMap::gradientOfCell(std::uint32_t first, const BlockSamples& values) const
{
  std::array<Point, 8> offsets{};
  std::array<Sample, 8> corners{};
  for (unsigned corner = 0; corner < 8; ++corner)
  {
    offsets[corner] = offsetOf(cornerOf(first, corner));
    corners[corner] = values[cornerOf(first, corner)];
  }
  GradientFit fit;
  for (unsigned corner = 0; corner < 8; ++corner)
    for (const unsigned step : {1U, 2U, 4U})
      if ((corner & step) == 0)
        fit.add(minus(offsets[corner + step], offsets[corner]),
                corners[corner + step].minus(corners[corner]));
  return fit.solve(spacing_, hierarchy_->levels().flatAxis).value_or(Point());
}

} // namespace isoindex
