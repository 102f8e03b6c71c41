#include "Kernels/Output/SurfaceAllocator.h"

#include <algorithm>

namespace isoindex
{
namespace
{

std::int64_t offsetCount(std::int64_t cells)
{
  return cells > 0 ? cells + 1 : 0;
}

} // namespace

/// Calls `function` with each array and the bytes that it needs now.
template <typename Function>
void SurfaceAllocator::forEachArray(Function&& function)
{
  const auto visit = [&](SurfaceArray& array, std::int64_t tuples)
  { function(array, array.bytesOf(tuples)); };
  for (SurfaceArray* array : {&surface_.points, &surface_.normals, &surface_.gradients,
                              &surface_.scalars, &surface_.keys})
    visit(*array, points_);
  for (int kind = 0; kind < 3; ++kind)
  {
    visit(surface_.cells[kind].connectivity, (kind + 1) * primitives_[kind]);
    visit(surface_.cells[kind].offsets, offsetCount(primitives_[kind]));
  }
  for (SurfaceArray& array : surface_.carried)
    visit(array, points_);
  for (int kind = 0; kind < 3; ++kind)
    for (SurfaceArray& array : surface_.cells[kind].carried)
      visit(array, primitives_[kind]);
}

SurfaceAllocator::SurfaceAllocator(const SurfaceOptions& options, std::size_t batches)
    : largestNarrowId_(options.largestNarrowId), batches_(batches), memory_(options.memory)
{
  surface_.points = {options.doublePoints ? ScalarType::Float64 : ScalarType::Float32, 3};
  surface_.normals = {ScalarType::Float32, options.normals ? 3 : 0};
  surface_.gradients = {ScalarType::Float32, options.gradients ? 3 : 0};
  surface_.scalars = {interpolatedType(options.sampleType), options.scalars ? 1 : 0};
  surface_.keys = {ScalarType::UInt64, options.keys != PointKeys::None ? 2 : 0};
  for (const TupleType& field : options.carried)
    surface_.carried
        .emplace_back(field.isLabel ? field.type : interpolatedType(field.type), field.components)
        .isLabel = field.isLabel;
  for (SurfaceCells& cells : surface_.cells)
  {
    cells.connectivity = {largestNarrowId_ < 0 ? ScalarType::Int64 : ScalarType::Int32, 1};
    cells.offsets = {cells.connectivity.type, 1};
    for (const TupleType& field : options.cellFields)
      cells.carried.emplace_back(field.type, field.components);
  }
  std::size_t role = 0;
  forEachArray([&](SurfaceArray& array, std::size_t)
               { array.buffer = OutputBuffer::recycled(role++); });
}

void SurfaceAllocator::growTo(std::int64_t points, const PrimitiveCounts& primitives,
                              std::size_t batchesDone)
{
  if (surface_.triangles().connectivity.type == ScalarType::Int32 &&
      std::max(points, 3 * std::ranges::max(primitives)) > largestNarrowId_)
    widenIds();
  points_ = points;
  primitives_ = primitives;
  const double share = static_cast<double>(batchesDone) / static_cast<double>(batches_);
  if (onlyCounts_)
    return;
  try
  {
    if (memory_.allows(bytesNeeded(), share))
      return forEachArray([&](SurfaceArray& array, std::size_t bytes) { reserve(array, bytes); });
  }
  catch (const std::bad_alloc&)
  {
    memory_.limit = memory_.taken; // The address space is exhausted.
  }
  const std::lock_guard lock(mutex_);
  onlyCounts_ = true;
  forEachArray([](SurfaceArray& array, std::size_t) { array.buffer.trim(0); });
}

std::size_t SurfaceAllocator::bytesNeeded()
{
  std::size_t total = 0;
  forEachArray([&](SurfaceArray&, std::size_t bytes) { total += bytes; });
  return total;
}

void SurfaceAllocator::reserve(SurfaceArray& array, std::size_t bytes)
{
  if (bytes <= array.buffer.capacity())
    return;
  const std::lock_guard lock(mutex_);
  constexpr std::size_t few = 16;
  constexpr std::size_t large = std::size_t{512} << 10;
  array.buffer.reserve(bytes, batches_ > few || bytes * batches_ > large);
}

void SurfaceAllocator::widenIds()
{
  const auto widen = [&](SurfaceArray& array, std::int64_t count)
  {
    if (onlyCounts_)
      count = 0;
    // Convert from the end, so that the narrow array can shrink as the wide one fills.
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
  for (int kind = 0; kind < 3; ++kind)
  {
    widen(surface_.cells[kind].connectivity, (kind + 1) * primitives_[kind]);
    widen(surface_.cells[kind].offsets, offsetCount(primitives_[kind]));
  }
}

Surface SurfaceAllocator::finish()
{
  if (onlyCounts_)
    throw TooLarge(primitives_[0] + primitives_[1] + primitives_[2], bytesNeeded(), memory_.limit);
  forEachArray([](SurfaceArray& array, std::size_t bytes) { array.buffer.trim(bytes); });
  surface_.pointCount = points_;
  for (int kind = 0; kind < 3; ++kind)
  {
    SurfaceCells& cells = surface_.cells[kind];
    cells.count = primitives_[kind];
    if (cells.count > 0)
      std::memset(cells.offsets.buffer.as<void>(), 0, cells.offsets.bytesOf(1));
  }
  return std::move(surface_);
}

} // namespace isoindex
