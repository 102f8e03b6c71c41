#include "Kernels/Visibility/Footprint.h"

#include <cmath>

namespace isoindex
{
namespace
{

constexpr float infinity = std::numeric_limits<float>::infinity();

/// One bit for each frustum plane that the point lies outside of.
unsigned sidesBeyond(const View& view, const Vector4& point, double margin)
{
  const auto [x, y, z, w] = point;
  const std::array beyond{x<-(1 + margin) * w, x>(view.width + margin) * w,
                          y<-(1 + margin) * w, y>(view.height + margin) * w,
                          w <= 0 || z < view.frontmost * w};
  unsigned sides = 0;
  for (const bool side : beyond)
    sides = sides << 1 | (side ? 1 : 0);
  return sides;
}

int within(double pixel, int size)
{
  return static_cast<int>(std::clamp<double>(pixel, 0, size));
}

} // namespace

Footprint::Footprint(const View& view, const Bounds& box, double margin)
{
  Bounds projected;
  unsigned beyondForAll = ~0U;
  for (int corner = 0; corner < 8; ++corner)
  {
    const Vector4 point = view.project(box.corner(corner));
    const auto [x, y, z, w] = point;
    const bool finite = std::isfinite(x + y + z + w);
    beyondForAll &= finite ? sidesBeyond(view, point, margin) : 0;
    whollyDrawn = whollyDrawn && finite && view.isDrawn(point);
    if (finite && w > 0)
      projected.include({x / w, y / w, z / w});
    else
      surrounds = true;
  }
  const auto& [x, y, z] = projected.axes;
  nearest = surrounds ? -infinity : z.low;
  uncertainty = surrounds ? 0 : View::depthRounding * std::max(std::abs(z.low), std::abs(z.high));
  if (beyondForAll != 0)
    return;
  pixels = surrounds ? PixelRect{0, view.width, 0, view.height}
                     : PixelRect{within(std::ceil(x.low - margin), view.width),
                                 within(std::floor(x.high + margin) + 1, view.width),
                                 within(std::ceil(y.low - margin), view.height),
                                 within(std::floor(y.high + margin) + 1, view.height)};
}

DepthBounds::DepthBounds(const View& view, const Bounds& box, double margin,
                         const PixelRect& pixels)
    : pixels_(pixels)
{
  for (std::size_t number = 0; number < faces_.size(); ++number)
  {
    // A projective map keeps planes: the box is where a x + b y + c z + d >= 0 for all six.
    const std::size_t axis = number / 2;
    const double sign = number % 2 == 0 ? 1 : -1;
    const double place = number % 2 == 0 ? box.axes[axis].low : box.axes[axis].high;
    Vector4 plane{};
    for (int column = 0; column < 4; ++column)
      plane[column] = sign * (view.toWorld[axis][column] - place * view.toWorld[3][column]);
    auto [a, b, c, d] = plane;
    const double slant = std::abs(a) + std::abs(b);
    // A face that is seen edge on becomes a very steep one.
    c = std::copysign(std::max(std::abs(c), 1e-20 * slant), c);
    d += a * pixels.left + b * pixels.bottom + margin * slant;
    faces_[number] = {static_cast<float>(-d / c), static_cast<float>(-a / c),
                      static_cast<float>(-b / c), c > 0};
  }
}

std::pair<float, float> DepthBounds::entryAndExit(int x, int y) const
{
  float entry = -infinity;
  float exit = infinity;
  for (const Face& face : faces_)
  {
    const float depth = face.first + face.perRow * static_cast<float>(y - pixels_.bottom) +
                        face.perColumn * static_cast<float>(x - pixels_.left);
    if (face.isFront)
      entry = std::max(entry, depth);
    else
      exit = std::min(exit, depth);
  }
  return {entry, exit};
}

void DepthBounds::entries(int y, float* __restrict entries, float* __restrict exits) const
{
  const int count = pixels_.right - pixels_.left;
  std::fill_n(entries, count, -infinity);
  std::fill_n(exits, count, infinity);
  for (const Face face : faces_)
  {
    const float first = face.first + face.perRow * static_cast<float>(y - pixels_.bottom);
    if (face.isFront)
      for (int x = 0; x < count; ++x)
        entries[x] = std::max(entries[x], first + face.perColumn * static_cast<float>(x));
    else
      for (int x = 0; x < count; ++x)
        exits[x] = std::min(exits[x], first + face.perColumn * static_cast<float>(x));
  }
  for (int x = 0; x < count; ++x)
    entries[x] = entries[x] <= exits[x] ? entries[x] : infinity;
}

} // namespace isoindex
