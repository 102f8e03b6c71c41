#include "Kernels/Visibility/Raster.h"

#include <tbb/parallel_for.h>

#include <atomic>
#include <bit>
#include <cmath>
#include <cstring>

namespace isoindex
{
namespace
{

/// OpenGL drivers snap corners to this many bits below the pixel.
constexpr int subpixelBits = 8;
constexpr std::int32_t pixel = 1 << subpixelBits;

/// In pixels. Within it, a float holds a snapped coordinate and its sum with this exactly.
constexpr int farthestCorner = 1 << 14;

constexpr std::int64_t grain = 4096;
constexpr float notDrawn = std::numeric_limits<float>::infinity();

using Int4 [[gnu::vector_size(16)]] = std::int32_t;

/// Rounds to the subpixel grid, without the library call of std::round.
float snapped(double value)
{
  return static_cast<float>(static_cast<std::int32_t>(value * pixel + std::copysign(0.5, value))) /
         pixel;
}

template <typename Real>
[[gnu::always_inline]] inline ScreenPoint cornerOf(const View& view, const Real* point)
{
  const Vector4 projected = view.project({point[0], point[1], point[2]});
  const double scale = 1 / projected[3];
  const double x = projected[0] * scale;
  const double y = projected[1] * scale;
  if (!view.isDrawn(projected) || !(std::abs(x) + std::abs(y) < farthestCorner - view.margin - 1))
    return ScreenPoint{0, 0, notDrawn, 0};
  return ScreenPoint{snapped(x), snapped(y), static_cast<float>(projected[2] * scale), 0};
}

void lower(float& stored, float depth)
{
  const std::atomic_ref shared(stored);
  float seen = shared.load(std::memory_order_relaxed);
  while (depth < seen && !shared.compare_exchange_weak(seen, depth, std::memory_order_relaxed))
  {
  }
}

/// Twice the signed area of the triangle from `a` to `b` to (x, y). Doubles hold it exactly.
double side(ScreenPoint a, ScreenPoint b, double x, double y)
{
  return double{b[0] - a[0]} * (y - a[1]) - double{b[1] - a[1]} * (x - a[0]);
}

ScreenPoint greater(ScreenPoint a, ScreenPoint b)
{
  return a > b ? a : b;
}

ScreenPoint lesser(ScreenPoint a, ScreenPoint b)
{
  return a < b ? a : b;
}

struct TriangleExtent
{
  /// `margin` is on the subpixel grid.
  [[gnu::always_inline]] TriangleExtent(ScreenPoint a, ScreenPoint b, ScreenPoint c, float margin)
  {
    const ScreenPoint low = lesser(a, lesser(b, c));
    const ScreenPoint high = greater(a, greater(b, c));
    // Truncating a positive number rounds it down.
    const ScreenPoint ends =
        ScreenPoint{-low[0], -low[1], high[0], high[1]} + (margin + farthestCorner);
    const Int4 floors = __builtin_convertvector(ends, Int4) - farthestCorner;
    pixels = {-floors[0], floors[2] + 1, -floors[1], floors[3] + 1};
    nearest = low[2];
    farthest = high[2];
  }

  PixelRect within(const View& view) const
  {
    return {std::max(pixels.left, 0), std::min(pixels.right, view.width),
            std::max(pixels.bottom, 0), std::min(pixels.top, view.height)};
  }

  PixelRect pixels; ///< Those whose centres lie within the margin of its bounding box.
  float nearest;
  float farthest;
};

[[gnu::always_inline]] inline void draw(const View& view, ScreenPoint a, ScreenPoint b,
                                        ScreenPoint c, float* depths)
{
  const TriangleExtent extent(a, b, c, 0);
  const PixelRect pixels = extent.within(view);
  const double area = side(a, b, c[0], c[1]);
  if (extent.farthest == notDrawn || area == 0)
    return;
  const double sign = std::copysign(1.0, area);
  for (int y = pixels.bottom; y < pixels.top; ++y)
    for (int x = pixels.left; x < pixels.right; ++x)
      if (float& depth = depths[std::int64_t{y} * view.width + x];
          std::min({sign * side(a, b, x, y), sign * side(b, c, x, y), sign * side(c, a, x, y)}) >=
          0)
        lower(depth, extent.farthest);
}

/// Whether the triangle's bounding box has the centre of a pixel that it might lower. It has no
/// branch, because the answer is unpredictable.
[[gnu::always_inline]] inline bool mayLower(const View& view, ScreenPoint a, ScreenPoint b,
                                            ScreenPoint c, float* depths)
{
  const TriangleExtent extent(a, b, c, 0);
  const auto [left, right, bottom, top] = extent.pixels;
  const int pixels = (right - left) * (top - bottom);
  const std::int64_t first = std::int64_t{std::clamp(bottom, 0, view.height - 1)} * view.width +
                             std::clamp(left, 0, view.width - 1);
  return pixels + static_cast<int>(extent.farthest <
                                   std::atomic_ref(depths[first]).load(std::memory_order_relaxed)) >
         1;
}

[[gnu::always_inline]] inline bool mayShow(const View& view, const TriangleExtent& extent,
                                           const float* depths)
{
  if (extent.farthest == notDrawn)
    return true;
  const float nearest =
      extent.nearest - static_cast<float>(View::depthRounding) * std::abs(extent.nearest);
  const PixelRect pixels = extent.within(view);
  if (pixels.isEmpty())
    return false;
  const float* const first = depths + std::int64_t{pixels.bottom} * view.width + pixels.left;
  const int columns = pixels.right - pixels.left;
  const int rows = pixels.top - pixels.bottom;
  // Nearly all triangles fit in four by four pixels, which are tested without a branch.
  if (columns <= 4 && rows <= 4 && pixels.left + 4 <= view.width)
  {
    const auto row = [&](int number)
    {
      ScreenPoint four;
      std::memcpy(&four, first + std::int64_t{std::min(number, rows - 1)} * view.width,
                  sizeof(four));
      return four;
    };
    const Int4 shows = (greater(greater(row(0), row(1)), greater(row(2), row(3))) >= nearest) &
                       (Int4{0, 1, 2, 3} < columns);
    const auto halves = std::bit_cast<std::array<std::uint64_t, 2>>(shows);
    return (halves[0] | halves[1]) != 0;
  }
  for (std::int64_t y = 0; y < rows; ++y)
    for (int x = 0; x < columns; ++x)
      if (first[y * view.width + x] >= nearest)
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

/// Calls `function(first, end, ids)` on all threads, with ranges of at most `grain` triangles.
template <typename Function>
void forEachRange(const ScreenTriangles& triangles, const Function& function)
{
  const auto visit = [&](const auto* ids)
  {
    tbb::parallel_for(std::int64_t{0}, triangles.count, grain,
                      [&](std::int64_t first)
                      { function(first, std::min(first + grain, triangles.count), ids); });
  };
  if (triangles.ids.type == ScalarType::Int32)
    visit(static_cast<const std::int32_t*>(triangles.ids.data));
  else
    visit(static_cast<const std::int64_t*>(triangles.ids.data));
}

} // namespace

ProjectedSurface::ProjectedSurface(const View& view, const Surface& surface)
    : points(std::make_unique_for_overwrite<ScreenPoint[]>(surface.pointCount))
{
  const SurfaceCells& cells = surface.triangles();
  triangles = {
      points.get(), {cells.connectivity.type, cells.connectivity.buffer.as<void>()}, cells.count};
  const auto place = [&](const auto* given)
  {
    forEach(surface.pointCount,
            [&, out = points.get()](std::int64_t i) { out[i] = cornerOf(view, given + 3 * i); });
  };
  if (surface.points.type == ScalarType::Float64)
    place(surface.points.buffer.as<double>());
  else
    place(surface.points.buffer.as<float>());
}

void drawTriangles(const View& view, const ScreenTriangles& triangles, float* depths)
{
  const auto drawRange =
      [=, points = triangles.points](std::int64_t first, std::int64_t end, const auto* ids)
  {
    std::array<decltype(ids), grain> chosen;
    std::size_t count = 0;
    for (const auto* own = ids + 3 * first; own < ids + 3 * end; own += 3)
    {
      chosen[count] = own;
      count += mayLower(view, points[own[0]], points[own[1]], points[own[2]], depths) ? 1 : 0;
    }
    for (const auto* own : std::span(chosen).first(count))
      draw(view, points[own[0]], points[own[1]], points[own[2]], depths);
  };
  forEachRange(triangles, drawRange);
}

std::vector<std::uint8_t> testTriangles(const View& view, const ScreenTriangles& triangles,
                                        const float* depths)
{
  std::vector<std::uint8_t> flags(triangles.count);
  const auto testRange =
      [&, out = flags.data()](std::int64_t first, std::int64_t end, const auto* ids)
  {
    // Copies, because the compiler must assume that a flag overwrites anything else.
    const View own = view;
    const ScreenPoint* const points = triangles.points;
    const float* const map = depths;
    std::uint8_t* const flag = out;
    const float margin = std::floor(static_cast<float>(own.margin) * pixel) / pixel;
    for (std::int64_t i = first; i < end; ++i)
      flag[i] =
          mayShow(own, {points[ids[3 * i]], points[ids[3 * i + 1]], points[ids[3 * i + 2]], margin},
                  map)
              ? 1
              : 0;
  };
  forEachRange(triangles, testRange);
  return flags;
}

} // namespace isoindex
