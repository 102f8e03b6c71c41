#include "Kernels/SurfaceAllocator.h"

#include <algorithm>

namespace isoindex
{

/// Calls `function` with each array and the bytes that it needs now.
template <typename Function>
void SurfaceAllocator::forEachArray(Function&& function)
{
  const auto visit = [&](SurfaceArray& array, std::int64_t tuples)
  { function(array, static_cast<std::size_t>(tuples * array.components) * byteSize(array.type)); };
  for (SurfaceArray* array :
       {&surface_.points, &surface_.normals, &surface_.gradients, &surface_.scalars})
    visit(*array, points_);
  visit(surface_.connectivity, 3 * triangles_);
  visit(surface_.offsets, triangles_ + 1);
  for (SurfaceArray& array : surface_.carried)
    visit(array, points_);
}

SurfaceAllocator::SurfaceAllocator(const SurfaceOptions& options, bool expectLarge)
    : largestNarrowId_(options.largestNarrowId), expectLarge_(expectLarge)
{
  surface_.points = {options.doublePoints ? ScalarType::Float64 : ScalarType::Float32, 3};
  surface_.normals = {ScalarType::Float32, options.normals ? 3 : 0};
  surface_.gradients = {ScalarType::Float32, options.gradients ? 3 : 0};
  surface_.scalars = {interpolatedType(options.sampleType), options.scalars ? 1 : 0};
  for (const TupleType& field : options.carried)
    surface_.carried.emplace_back(interpolatedType(field.type), field.components);
  surface_.connectivity = {ScalarType::Int32, 1};
  surface_.offsets = {ScalarType::Int32, 1};
  std::size_t role = 0;
  forEachArray([&](SurfaceArray& array, std::size_t)
               { array.buffer = OutputBuffer::recycled(role++); });
  growTo(0, 0);
  *surface_.offsets.buffer.as<std::int32_t>() = 0;
}

void SurfaceAllocator::growTo(std::int64_t points, std::int64_t triangles)
{
  if (surface_.connectivity.type == ScalarType::Int32 &&
      std::max(points, 3 * triangles) > largestNarrowId_)
    widenIds();
  points_ = points;
  triangles_ = triangles;
  forEachArray([&](SurfaceArray& array, std::size_t bytes) { reserve(array, bytes); });
}

void SurfaceAllocator::reserve(SurfaceArray& array, std::size_t bytes)
{
  if (bytes <= array.buffer.capacity())
    return;
  const std::lock_guard lock(mutex_);
  array.buffer.reserve(bytes, expectLarge_);
}

void SurfaceAllocator::widenIds()
{
  const auto widen = [&](SurfaceArray& array, std::int64_t count)
  {
    // From the end, so that the narrow array shrinks as the wide one fills.
    constexpr std::int64_t piece = std::int64_t{1} << 20;
    SurfaceArray wide(ScalarType::Int64, 1);
    wide.buffer.reserve(count * sizeof(std::int64_t), true);
    for (std::int64_t end = count; end > 0; end -= piece)
    {
      const std::int64_t begin = std::max<std::int64_t>(end - piece, 0);
      const auto* narrow = array.buffer.as<std::int32_t>();
      std::copy(narrow + begin, narrow + end, wide.buffer.as<std::int64_t>() + begin);
      array.buffer.trim(begin * sizeof(std::int32_t));
    }
    array = std::move(wide);
  };
  const std::lock_guard lock(mutex_);
  widen(surface_.connectivity, 3 * triangles_);
  widen(surface_.offsets, triangles_ + 1);
}

Surface SurfaceAllocator::finish()
{
  forEachArray([](SurfaceArray& array, std::size_t bytes) { array.buffer.trim(bytes); });
  surface_.pointCount = points_;
  surface_.triangleCount = triangles_;
  return std::move(surface_);
}

} // namespace isoindex
