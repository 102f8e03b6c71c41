#include "Kernels/Visibility/Raster.h"

#include <tbb/parallel_for.h>

#include <atomic>
#include <cmath>

namespace isoindex
{
namespace
{

/// OpenGL drivers snap corners to this many bits below the pixel.
constexpr int subpixelBits = 8;
constexpr std::int32_t pixel = 1 << subpixelBits;

/// In pixels. Beyond it, the edge functions could overflow.
constexpr double farthestCorner = 1 << 20;

constexpr std::int64_t grain = 4096;
constexpr float notDrawn = std::numeric_limits<float>::infinity();

struct Corner
{
  std::int32_t x;
  std::int32_t y;
  float depth;
};

/// Rounds values below 2^31, without the library call of std::lround.
std::int32_t rounded(double value)
{
  return static_cast<std::int32_t>(value + std::copysign(0.5, value));
}

template <typename Real>
Corner cornerOf(const View& view, const Real* point)
{
  const Vector4 projected = view.project({point[0], point[1], point[2]});
  const double scale = 1 / projected[3];
  const double x = projected[0] * scale;
  const double y = projected[1] * scale;
  if (!view.isDrawn(projected) || !(std::abs(x) + std::abs(y) < farthestCorner))
    return {0, 0, notDrawn};
  return {rounded(x * pixel), rounded(y * pixel), static_cast<float>(projected[2] * scale)};
}

void lower(float& stored, float depth)
{
  const std::atomic_ref shared(stored);
  float seen = shared.load(std::memory_order_relaxed);
  while (depth < seen && !shared.compare_exchange_weak(seen, depth, std::memory_order_relaxed))
  {
  }
}

/// Twice the signed area of the triangle from `a` to `b` to (x, y).
std::int64_t side(const Corner& a, const Corner& b, std::int64_t x, std::int64_t y)
{
  return std::int64_t{b.x - a.x} * (y - a.y) - std::int64_t{b.y - a.y} * (x - a.x);
}

/// The pixels whose centres lie within the triangle's bounding box, plus a margin.
PixelRect pixelsOf(const View& view, const Corner& a, const Corner& b, const Corner& c,
                   std::int32_t margin)
{
  const auto first = [&](std::int32_t low) { return (low - margin + pixel - 1) >> subpixelBits; };
  const auto end = [&](std::int32_t high) { return ((high + margin) >> subpixelBits) + 1; };
  return {std::max(first(std::min({a.x, b.x, c.x})), 0),
          std::min(end(std::max({a.x, b.x, c.x})), view.width),
          std::max(first(std::min({a.y, b.y, c.y})), 0),
          std::min(end(std::max({a.y, b.y, c.y})), view.height)};
}

void draw(const View& view, const Corner& a, const Corner& b, const Corner& c, float* depths)
{
  const PixelRect pixels = pixelsOf(view, a, b, c, 0);
  if (pixels.isEmpty())
    return;
  const float depth = std::max({a.depth, b.depth, c.depth});
  const std::int64_t area = side(a, b, c.x, c.y);
  if (depth == notDrawn || area == 0)
    return;
  const std::int64_t sign = area < 0 ? -1 : 1;
  for (std::int64_t y = pixels.bottom; y < pixels.top; ++y)
    for (std::int64_t x = pixels.left; x < pixels.right; ++x)
      if (((sign * side(a, b, x * pixel, y * pixel)) | (sign * side(b, c, x * pixel, y * pixel)) |
           (sign * side(c, a, x * pixel, y * pixel))) >= 0)
        lower(depths[y * view.width + x], depth);
}

bool mayShow(const View& view, const Corner& a, const Corner& b, const Corner& c,
             const float* depths)
{
  if (std::max({a.depth, b.depth, c.depth}) == notDrawn)
    return true;
  const float least = std::min({a.depth, b.depth, c.depth});
  const float nearest = least - static_cast<float>(View::depthRounding) * std::abs(least);
  const PixelRect pixels = pixelsOf(view, a, b, c, static_cast<std::int32_t>(view.margin * pixel));
  for (std::int64_t y = pixels.bottom; y < pixels.top; ++y)
    for (std::int64_t x = pixels.left; x < pixels.right; ++x)
      if (depths[y * view.width + x] >= nearest)
        return true;
  return false;
}

template <typename Function>
void forEach(std::int64_t count, const Function& function)
{
  tbb::parallel_for(tbb::blocked_range<std::int64_t>(0, count, grain),
                    [&](const auto& range)
                    {
                      for (std::int64_t i = range.begin(); i < range.end(); ++i)
                        function(i);
                    });
}

/// Calls `function(number, a, b, c)` on all threads.
template <typename Function>
void forEachTriangle(const View& view, const Surface& surface, const Function& function)
{
  const auto corners = std::make_unique_for_overwrite<Corner[]>(surface.pointCount);
  const auto place = [&](const auto* points)
  {
    forEach(surface.pointCount,
            [&](std::int64_t i) { corners[i] = cornerOf(view, points + 3 * i); });
  };
  if (surface.points.type == ScalarType::Float64)
    place(surface.points.buffer.as<double>());
  else
    place(surface.points.buffer.as<float>());

  const SurfaceCells& triangles = surface.triangles();
  const auto visit = [&](const auto* ids)
  {
    forEach(triangles.count,
            [&](std::int64_t i) {
              function(i, corners[ids[3 * i]], corners[ids[3 * i + 1]], corners[ids[3 * i + 2]]);
            });
  };
  if (triangles.connectivity.type == ScalarType::Int32)
    visit(triangles.connectivity.buffer.as<std::int32_t>());
  else
    visit(triangles.connectivity.buffer.as<std::int64_t>());
}

} // namespace

void drawTriangles(const View& view, const Surface& surface, float* depths)
{
  forEachTriangle(view, surface,
                  [&](std::int64_t, const auto&... corners) { draw(view, corners..., depths); });
}

std::vector<std::uint8_t> testTriangles(const View& view, const Surface& surface,
                                        const float* depths)
{
  std::vector<std::uint8_t> flags(surface.triangles().count);
  forEachTriangle(view, surface,
                  [&, out = flags.data()](std::int64_t number, const auto&... corners)
                  { out[number] = mayShow(view, corners..., depths) ? 1 : 0; });
  return flags;
}

} // namespace isoindex
