#include "Kernels/Visibility/OcclusionMap.h"

#include "Kernels/Output/KeepTriangles.h"
#include "Kernels/Visibility/Raster.h"

#include <tbb/parallel_for.h>

#include <cmath>

namespace isoindex
{
namespace
{

constexpr float nowhere = std::numeric_limits<float>::infinity();

/// The rows that one thread draws the boxes into.
constexpr int rowsPerStripe = 32;

struct DrawnBox
{
  Footprint footprint;
  DepthBounds bounds;
};

std::vector<DrawnBox> nearestFirst(const View& view, std::span<const Bounds> boxes)
{
  std::vector<DrawnBox> drawn;
  for (const Bounds& box : boxes)
    if (const Footprint footprint(view, box, 0); !footprint.pixels.isEmpty())
      drawn.push_back({footprint, {view, box, 0, footprint.pixels}});
  std::ranges::sort(drawn, {}, [](const DrawnBox& box) { return box.footprint.nearest; });
  return drawn;
}

bool reaches(const float* depths, int count, float depth)
{
  int any = 0;
  for (int x = 0; x < count; ++x)
    any |= depths[x] >= depth ? 1 : 0;
  return any != 0;
}

/// For the rows from `bottom` to `top`, the depth at which each ray first enters a box.
std::vector<float> firstEntries(std::span<const DrawnBox> boxes, int width, int bottom, int top)
{
  std::vector<float> depths(static_cast<std::size_t>(width) * (top - bottom), nowhere);
  std::vector<float> entries(width);
  std::vector<float> exits(width);
  for (const auto& [footprint, bounds] : boxes)
  {
    const PixelRect& pixels = footprint.pixels;
    const int count = pixels.right - pixels.left;
    const auto slack = static_cast<float>(footprint.uncertainty);
    for (int y = std::max(bottom, pixels.bottom); y < std::min(top, pixels.top); ++y)
    {
      float* row = depths.data() + static_cast<std::size_t>(y - bottom) * width + pixels.left;
      if (!reaches(row, count, static_cast<float>(footprint.nearest)))
        continue;
      bounds.entries(y, entries.data(), exits.data());
      for (int x = 0; x < count; ++x)
        row[x] = std::min(row[x], entries[x] + slack);
    }
  }
  return depths;
}

} // namespace

Bounds OcclusionMap::widened(const Bounds& box)
{
  Bounds result = box;
  for (ValueRange& side : result.axes)
  {
    const double slack = 0x1p-22 * std::max(std::abs(side.low), std::abs(side.high));
    side = {side.low - slack, side.high + slack};
  }
  return result;
}

float* OcclusionMap::depths()
{
  depths_.resize(static_cast<std::size_t>(view_.width) * view_.height, nowhere);
  return depths_.data();
}

bool OcclusionMap::shows(const Bounds& box) const
{
  const Footprint footprint = footprintOf(box);
  const PixelRect& pixels = footprint.pixels;
  if (pixels.isEmpty() || footprint.surrounds || depths_.empty())
    return !pixels.isEmpty();
  const DepthBounds bounds(view_, widened(box), view_.margin, pixels);
  const auto slack = static_cast<float>(footprint.uncertainty);
  const float nearest = static_cast<float>(footprint.nearest) - slack;
  for (int y = pixels.bottom; y < pixels.top; ++y)
  {
    const float* row = depths_.data() + static_cast<std::size_t>(y) * view_.width;
    if (!reaches(row + pixels.left, pixels.right - pixels.left, nearest))
      continue;
    for (int x = pixels.left; x < pixels.right; ++x)
      if (row[x] >= nearest)
        if (const auto [entry, exit] = bounds.entryAndExit(x, y);
            !(entry - slack > std::min(exit + slack, row[x])))
          return true;
  }
  return false;
}

bool OcclusionMap::trim(Surface& surface) const
{
  if (depths_.empty() || surface.triangles().count == 0)
    return false;
  const std::vector<std::uint8_t> flags = showsEach(ProjectedSurface(view_, surface).triangles);
  const bool hidesAny = std::ranges::find(flags, 0) != flags.end();
  if (hidesAny)
    keepTriangles(flags, surface);
  return hidesAny;
}

std::vector<std::uint8_t> OcclusionMap::showsEach(const ScreenTriangles& triangles) const
{
  return depths_.empty() ? std::vector<std::uint8_t>(triangles.count, 1)
                         : testTriangles(view_, triangles, depths_.data());
}

void OcclusionMap::addTriangles(const ScreenTriangles& triangles)
{
  if (triangles.count > 0)
    drawTriangles(view_, triangles, depths());
}

void OcclusionMap::addSeparated(std::span<const Bounds> below, std::span<const Bounds> above)
{
  if (below.empty() || above.empty())
    return;
  const std::array sides{nearestFirst(view_, below), nearestFirst(view_, above)};
  float* const all = depths();
  const auto draw = [&](int bottom)
  {
    const int top = std::min(bottom + rowsPerStripe, view_.height);
    const std::vector<float> one = firstEntries(sides[0], view_.width, bottom, top);
    const std::vector<float> other = firstEntries(sides[1], view_.width, bottom, top);
    float* stripe = all + static_cast<std::size_t>(bottom) * view_.width;
    for (std::size_t i = 0; i < one.size(); ++i)
      stripe[i] = std::min(stripe[i], std::max(one[i], other[i]));
  };
  tbb::parallel_for(0, view_.height, rowsPerStripe, draw);
}

} // namespace isoindex
