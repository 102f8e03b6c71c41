#include "Kernels/Output/KeepTriangles.h"

#include <tbb/parallel_for.h>

namespace isoindex
{
namespace
{

std::vector<std::int64_t> placesOfSet(std::span<const std::uint8_t> flags)
{
  std::vector<std::int64_t> places(flags.size() - std::count(flags.begin(), flags.end(), 0) + 1);
  std::size_t count = 0;
  for (std::size_t place = 0; place < flags.size(); ++place)
  {
    places[count] = static_cast<std::int64_t>(place);
    count += flags[place] != 0 ? 1 : 0;
  }
  places.pop_back();
  return places;
}

void keepRows(std::span<const std::int64_t> places, SurfaceArray& array, int tuplesPerRow = 1)
{
  const std::size_t bytes = array.bytesOf(tuplesPerRow);
  if (bytes == 0)
    return;
  OutputBuffer kept;
  kept.reserve(places.size() * bytes, true);
  tbb::parallel_for(tbb::blocked_range<std::size_t>(0, places.size(), 1 << 14),
                    [&](const auto& range)
                    {
                      for (std::size_t row = range.begin(); row < range.end(); ++row)
                        std::memcpy(kept.as<std::byte>() + row * bytes,
                                    array.buffer.as<std::byte>() + places[row] * bytes, bytes);
                    });
  kept.trim(places.size() * bytes);
  array.buffer = std::move(kept);
}

template <typename Function>
void forEachId(Surface& surface, Function function)
{
  for (int corners = 1; corners <= 3; ++corners)
  {
    const SurfaceCells& cells = surface.cells[corners - 1];
    const auto visit = [&](auto* ids) { std::for_each_n(ids, corners * cells.count, function); };
    if (cells.connectivity.type == ScalarType::Int32)
      visit(cells.connectivity.buffer.as<std::int32_t>());
    else
      visit(cells.connectivity.buffer.as<std::int64_t>());
  }
}

} // namespace

void keepTriangles(std::span<const std::uint8_t> flags, Surface& surface)
{
  SurfaceCells& triangles = surface.triangles();
  const std::vector<std::int64_t> kept = placesOfSet(flags);
  triangles.count = std::ssize(kept);
  keepRows(kept, triangles.connectivity, 3);
  triangles.offsets.buffer.trim(triangles.offsets.bytesOf(triangles.count + 1));
  for (SurfaceArray& array : triangles.carried)
    keepRows(kept, array);

  std::vector<std::uint8_t> used(surface.pointCount);
  forEachId(surface, [&](auto id) { used[id] = 1; });
  const std::vector<std::int64_t> points = placesOfSet(used);
  const auto numbers = std::make_unique_for_overwrite<std::int64_t[]>(surface.pointCount);
  surface.pointCount = 0;
  for (const std::int64_t point : points)
    numbers[point] = surface.pointCount++;
  forEachId(surface, [&]<typename Id>(Id& id) { id = static_cast<Id>(numbers[id]); });
  for (SurfaceArray* array :
       {&surface.points, &surface.normals, &surface.gradients, &surface.scalars, &surface.keys})
    keepRows(points, *array);
  for (SurfaceArray& array : surface.carried)
    keepRows(points, array);
}

} // namespace isoindex
