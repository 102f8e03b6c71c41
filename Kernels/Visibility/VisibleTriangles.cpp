#include "Kernels/Visibility/VisibleTriangles.h"

#include "Kernels/Output/SurfaceAllocator.h"

#include <tbb/parallel_for.h>
#include <tbb/parallel_invoke.h>

namespace isoindex
{
namespace
{

std::vector<SurfaceArray*> pointArraysOf(Surface& surface)
{
  std::vector arrays{&surface.points, &surface.normals, &surface.gradients, &surface.scalars};
  for (SurfaceArray& array : surface.carried)
    arrays.push_back(&array);
  arrays.push_back(&surface.keys);
  return arrays;
}

template <std::size_t Bytes>
void copyRowsOf(const std::byte* from, std::span<const std::int32_t> rows, std::byte* to)
{
  for (const std::int32_t row : rows)
    std::memcpy(std::exchange(to, to + Bytes), from + row * Bytes, Bytes);
}

void copyRows(const std::byte* from, std::size_t bytesEach, std::span<const std::int32_t> rows,
              std::byte* to)
{
  if (bytesEach == 4)
    return copyRowsOf<4>(from, rows, to);
  if (bytesEach == 12)
    return copyRowsOf<12>(from, rows, to);
  if (bytesEach == 16)
    return copyRowsOf<16>(from, rows, to);
  for (std::size_t number = 0; bytesEach > 0 && number < rows.size(); ++number)
    std::memcpy(to + number * bytesEach, from + rows[number] * bytesEach, bytesEach);
}

std::vector<std::int32_t> flaggedPlaces(std::span<const std::uint8_t> flags)
{
  std::vector<std::int32_t> places(flags.size() - std::ranges::count(flags, 0) + 1);
  std::size_t count = 0;
  for (std::size_t place = 0; place < flags.size(); ++place)
  {
    places[count] = static_cast<std::int32_t>(place);
    count += flags[place] != 0 ? 1 : 0;
  }
  places.pop_back();
  return places;
}

/// The flagged triangles, and the points that they use.
struct ShownPart
{
  ShownPart() = default;

  ShownPart(std::span<const std::uint8_t> flags, const std::int32_t* ids, std::size_t pointCount)
      : triangles(flaggedPlaces(flags))
  {
    std::vector<std::uint8_t> isUsed(pointCount);
    for (const std::int64_t triangle : triangles)
      isUsed[ids[3 * triangle]] = isUsed[ids[3 * triangle + 1]] = isUsed[ids[3 * triangle + 2]] = 1;
    points = flaggedPlaces(isUsed);
  }

  /// `numbers` has the new id of each point.
  template <typename Number, typename Id>
  void writeIds(const std::int32_t* ids, const Number* numbers, Id* out) const
  {
    for (const std::int64_t triangle : triangles)
      for (int corner = 0; corner < 3; ++corner)
        *out++ = static_cast<Id>(numbers[ids[3 * triangle + corner]]);
  }

  std::vector<std::int32_t> triangles;
  std::vector<std::int32_t> points;
};

/// Where one run goes in the welded surface.
struct Placing
{
  ShownPart shown;                  ///< Its `points` lose those that an earlier run has.
  std::vector<std::int32_t> shared; ///< The places in `points` of those that other runs may have.
  std::vector<std::pair<std::int32_t, std::int64_t>>
      copies; ///< A point, and its id in an earlier run.
  std::int64_t firstPoint = 0;
  std::int64_t firstTriangle = 0;
};

/// Gives the points that several runs have to the first of them.
class PointOwners
{
public:
  void assign(const PairKey* keys, Placing& placing)
  {
    for (const std::int32_t place : placing.shared)
    {
      std::int32_t& point = placing.shown.points[place];
      if (const std::size_t number = numbers_.numberOf(keys[point]); number < ids_.size())
        placing.copies.emplace_back(std::exchange(point, -1), ids_[number]);
      else
        ids_.push_back(placing.firstPoint + place - std::ssize(placing.copies));
    }
  }

private:
  KeyNumbers<std::uint64_t> numbers_;
  std::vector<std::int64_t> ids_;
};

} // namespace

void VisibleTriangles::add(Surface batch, OcclusionMap& map)
{
  SurfaceCells& cells = batch.triangles();
  if (cells.connectivity.type != ScalarType::Int32)
    throw std::length_error("A batch has too many triangles. Choose a smaller BatchSize.");
  triangleCount_ += cells.count;
  const ProjectedSurface projected(map.view(), batch);
  map.addTriangles(projected.triangles);
  const std::int32_t* const ids = cells.connectivity.buffer.as<std::int32_t>();
  const ShownPart shown(map.showsEach(projected.triangles), ids, batch.pointCount);

  Run run;
  const auto keep = [](const SurfaceArray& array, std::span<const std::int32_t> rows)
  {
    Rows kept{array.bytesOf(1),
              std::make_unique_for_overwrite<std::byte[]>(array.bytesOf(std::ssize(rows)))};
    copyRows(array.buffer.as<std::byte>(), kept.bytesEach, rows, kept.bytes.get());
    return kept;
  };
  const auto keepPoints = [&]
  {
    for (const SurfaceArray* array : pointArraysOf(batch))
      run.pointArrays.push_back(keep(*array, shown.points));
  };
  const auto keepTriangles = [&]
  {
    const auto numbers = std::make_unique_for_overwrite<std::int32_t[]>(batch.pointCount);
    run.points.reserve(shown.points.size());
    for (const std::int32_t point : shown.points)
    {
      numbers[point] = static_cast<std::int32_t>(run.points.size());
      run.points.push_back(projected.points[point]);
    }
    run.ids.resize(3 * shown.triangles.size());
    shown.writeIds(ids, numbers.get(), run.ids.data());
    for (const SurfaceArray& array : cells.carried)
      run.cellArrays.push_back(keep(array, shown.triangles));
  };
  tbb::parallel_invoke(keepPoints, keepTriangles);
  if (!run.ids.empty())
    runs_.push_back(std::move(run));

  for (SurfaceArray* array : pointArraysOf(batch))
    OutputBuffer::free(array->buffer.release());
  for (SurfaceArray* array : {&cells.connectivity, &cells.offsets})
    OutputBuffer::free(array->buffer.release());
}

Surface VisibleTriangles::weld(const OcclusionMap& map, const SurfaceOptions& options,
                               const SharedTest& mayBeShared) const
{
  const auto keysOf = [](const Run& run)
  { return reinterpret_cast<const PairKey*>(run.pointArrays.back().bytes.get()); };
  std::vector<Placing> placings(runs_.size());
  const auto select = [&](std::size_t number)
  {
    const Run& run = runs_[number];
    Placing& placing = placings[number];
    const ScreenTriangles triangles{
        run.points.data(), {ScalarType::Int32, run.ids.data()}, std::ssize(run.ids) / 3};
    placing.shown = {map.showsEach(triangles), run.ids.data(), run.points.size()};
    for (std::int32_t place = 0; place < std::ssize(placing.shown.points); ++place)
      if (mayBeShared(keysOf(run)[placing.shown.points[place]]))
        placing.shared.push_back(place);
  };
  tbb::parallel_for(std::size_t{0}, runs_.size(), select);

  PointOwners owners;
  std::int64_t points = 0;
  std::int64_t triangles = 0;
  for (std::size_t number = 0; number < runs_.size(); ++number)
  {
    Placing& placing = placings[number];
    placing.firstPoint = points;
    placing.firstTriangle = triangles;
    owners.assign(keysOf(runs_[number]), placing);
    points += std::ssize(placing.shown.points) - std::ssize(placing.copies);
    triangles += std::ssize(placing.shown.triangles);
  }

  const auto write = [&](const Run& run, Placing& placing, Surface& surface)
  {
    ShownPart& shown = placing.shown;
    std::erase(shown.points, -1);
    const std::vector<SurfaceArray*> arrays = pointArraysOf(surface);
    for (std::size_t array = 0; array < arrays.size(); ++array)
      copyRows(run.pointArrays[array].bytes.get(), arrays[array]->bytesOf(1), shown.points,
               static_cast<std::byte*>(arrays[array]->at(placing.firstPoint, 0)));
    const auto numbers = std::make_unique_for_overwrite<std::int64_t[]>(run.points.size());
    for (std::int64_t id = placing.firstPoint; const std::int32_t point : shown.points)
      numbers[point] = id++;
    for (const auto& [point, id] : placing.copies)
      numbers[point] = id;

    SurfaceCells& cells = surface.triangles();
    void* const out = cells.connectivity.at(3 * placing.firstTriangle, 0);
    if (cells.connectivity.type == ScalarType::Int32)
      shown.writeIds(run.ids.data(), numbers.get(), static_cast<std::int32_t*>(out));
    else
      shown.writeIds(run.ids.data(), numbers.get(), static_cast<std::int64_t*>(out));
    cells.writeOffsets(3, placing.firstTriangle, std::ssize(shown.triangles));
    for (std::size_t array = 0; array < cells.carried.size(); ++array)
      copyRows(run.cellArrays[array].bytes.get(), run.cellArrays[array].bytesEach, shown.triangles,
               static_cast<std::byte*>(cells.carried[array].at(placing.firstTriangle, 0)));
  };
  SurfaceAllocator output(options, 1);
  output.growTo(points, {0, 0, triangles}, 1);
  output.fill(
      [&](Surface& surface)
      {
        tbb::parallel_for(std::size_t{0}, runs_.size(),
                          [&](std::size_t number)
                          { write(runs_[number], placings[number], surface); });
      });
  return output.finish();
}

} // namespace isoindex
