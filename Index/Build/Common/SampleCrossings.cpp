#include "Index/Build/Common/SampleCrossings.h"

#include <cmath>
#include <random>

namespace isoindex
{
namespace
{

/// This generator starts alike for neighbouring seeds, so the seed is scrambled first.
std::minstd_rand randomFrom(std::uint64_t seed)
{
  return std::minstd_rand((seed + 1) * 0x9e3779b97f4a7c15U >> 33U);
}

/// Consecutive edges that rise, or fall, are merged into one range.
void addLine(const ArrayView& line, std::int64_t count, float triangles, std::vector<Crossing>& out)
{
  bool isOpen = false;
  bool rose = false;
  double before = line.real(0);
  for (std::int64_t i = 1; i < count; ++i)
  {
    const double value = line.real(i);
    const bool rises = before < value;
    if (rises || value < before)
    {
      if (!isOpen || rises != rose)
        out.push_back({{before, before}, triangles});
      out.back().range.include({value, value});
      isOpen = true;
      rose = rises;
    }
    isOpen = isOpen && !std::isnan(value);
    before = value;
  }
}

/// A tetrahedron gives one triangle, and a second between its two middle values. A hexahedron gives
/// two on average, and a cell with more nodes counts as several hexahedra.
void addCell(const CellShape& shape, std::span<const double> sorted, float weight,
             std::vector<Crossing>& out)
{
  const bool givesOne = shape.points <= 4;
  const auto hexahedra = std::max(static_cast<float>(shape.points) / 8, 1.0F);
  out.push_back({{sorted.front(), sorted.back()},
                 givesOne ? weight : 2 * weight * std::cbrt(hexahedra * hexahedra)});
  if (shape.type == cellType::tetrahedron && shape.points == 4)
    out.push_back({{sorted[1], sorted[2]}, weight});
}

} // namespace

std::vector<Crossing> sampleCrossings(const GridView& values, const Box& corners,
                                      std::int64_t lines, std::uint64_t seed)
{
  // A surface has a point on each crossed edge, and about two triangles for each point.
  const Index3 size = corners.size();
  const float perEdge = std::ranges::min(size) > 1 ? 2 : 1;
  auto random = randomFrom(seed);
  std::vector<Crossing> crossings;
  for (int axis = 0; axis < 3; ++axis)
  {
    Index3 across = corners.cells().size();
    across[axis] = 1;
    const std::int64_t all = product(across);
    const std::int64_t taken = std::min(lines, all);
    const auto shift = static_cast<std::int64_t>(random() % all);
    for (std::int64_t line = 0; line < taken; ++line)
    {
      const std::int64_t place = (line * all / taken + shift) % all;
      const Index3 start{corners.begin[0] + place % across[0],
                         corners.begin[1] + place / across[0] % across[1],
                         corners.begin[2] + place / across[0] / across[1]};
      addLine({values.type, values.row(start).data, values.strides[axis]}, size[axis],
              perEdge * static_cast<float>(all) / static_cast<float>(taken), crossings);
    }
  }
  return crossings;
}

std::vector<Crossing> sampleCrossings(const ArrayView& values, const Cells& cells,
                                      std::int64_t stride, std::uint64_t seed)
{
  auto random = randomFrom(seed);
  const auto below = [&](std::int64_t end) { return static_cast<std::int64_t>(random() % end); };
  std::vector<Crossing> crossings;
  std::vector<double> own;
  for (const CellRun& run : cells.runs)
    for (std::int64_t first = 0; first < run.count; first += stride)
    {
      const std::int64_t cell = first + below(stride);
      own.clear();
      for (std::int64_t node = 0; cell < run.count && node < run.shape.points; ++node)
        own.push_back(values.real(
            static_cast<const std::uint16_t*>(run.ids)[cell * run.shape.length() + node]));
      if (own.empty() || std::ranges::any_of(own, [](double value) { return std::isnan(value); }))
        continue;
      std::ranges::sort(own);
      addCell(run.shape, own, static_cast<float>(stride), crossings);
    }
  return crossings;
}

} // namespace isoindex
