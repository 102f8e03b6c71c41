// The host's part in contouring bricks on a device: batching, numbering and the other fields.
#include "Kernels/Cuda/OnDevice.h"

#include "Kernels/Core/Stopwatch.h"
#include "Kernels/Cuda/StageTiles.h"
#include "Kernels/Grid/BrickTriangles.h"
#include "Kernels/Grid/EmitPoints.h"
#include "Kernels/Output/SurfaceAllocator.h"

#include <map>

namespace isoindex
{
namespace
{

/// A brick at one isovalue.
struct BrickJob
{
  std::shared_ptr<const BrickBatch> source;
  const GridFields* fields = nullptr;
  Index3 position{};
  std::uint32_t isovalue = 0;
  std::size_t size = 0;
};

struct StagedJobs
{
  std::vector<BrickJob> jobs;
  StagedBricks staged;
  std::size_t batchesLoaded = 0;
};

std::vector<BrickJob> jobsOf(BrickSource& source, std::size_t number)
{
  const auto batch = std::make_shared<const BrickBatch>(source.load(number));
  const auto size = static_cast<std::size_t>(source.grid().mostSamplesWithHalo());
  std::vector<BrickJob> jobs;

  for (const BrickRow& row : batch->rows)
    for (const std::uint32_t isovalue : row.isovalues)
      for (Index3 brick = row.first; brick[0] < row.first[0] + row.count; ++brick[0])
        jobs.push_back({batch, &row.fields, brick, isovalue, size});
  return jobs;
}

StagedView stageView(const GridView& view, Box box, Staging& staging)
{
  StagedView staged;
  int stride = 1;
  for (int axis = 0; axis < 3; ++axis)
  {
    if (view.strides[axis] == 0)
      box.end[axis] = box.begin[axis] + 1;
    else
      staged.strides[axis] = std::exchange(stride, stride * static_cast<int>(box.size()[axis]));
  }
  staged.offset = staging.add(box.count() * byteSize(view.type),
                              [view, box](std::byte* out) { packBox(view, box, out); });
  return staged;
}

class BrickBatcher
{
public:
  BrickBatcher(Device& device, BrickSource& source, const ImageGeometry& geometry,
               const SurfaceOptions& options, const CaseTable& cases)
      : source_(source), resident_(device.resident), grid_(source.grid()), geometry_(geometry),
        options_(options), cases_(ImageTransform(geometry).isLeftHanded ? cases.mirrored() : cases),
        capacity_(batchCapacity(device)),
        pending_(source.batchCount(),
                 [&source](std::size_t number) { return jobsOf(source, number); }),
        numbering_(grid_), output_(options, source.batchCount())
  {
    resident_.startQuery(device.memory() / 2,
                         [&device](std::size_t bytes) { return device.allocate(bytes); });
    source_.skipResidentBins([this](const TileBins& bins) { return resident_.use(bins).held; });
  }

  BrickBatcher(const BrickBatcher&) = delete;
  BrickBatcher& operator=(const BrickBatcher&) = delete;
  ~BrickBatcher() { source_.skipResidentBins({}); }

  std::optional<StagedJobs> stage(DeviceQueue& queue)
  {
    Stopwatch watch;
    std::vector<BrickJob> jobs = pending_.take(capacity_);
    if (jobs.empty())
      return std::nullopt;
    Staging staging;
    StagedBricks staged{ImageTransform(geometry_)};
    const StagedView nothingHidden{staging.add(1, [](std::byte* out) { *out = {}; })};
    std::vector<StagedBrick> bricks;
    std::map<std::pair<const GridFields*, std::int64_t>, std::size_t> uploaded;
    for (const BrickJob& job : jobs)
    {
      const auto [known, isNew] =
          uploaded.try_emplace({job.fields, job.position[0]}, bricks.size());
      bricks.push_back(isNew ? stageBrick(job, nothingHidden, staging) : bricks[known->second]);
      StagedBrick& brick = bricks.back();
      brick.isovalue = options_.isovalues[job.isovalue];
      if (const std::optional<TileBins>& bins = job.fields->tiles;
          bins && brick.tiles.samples != nullptr)
      {
        brick.tiles.sides = stageSides(*bins, brick.isovalue, staging);
        brick.tiles.addsBins = isNew && brick.tiles.addsBins;
        brick.tiles.addedCount = isNew ? brick.tiles.addedCount : 0;
        if (brick.tiles.addsBins || brick.tiles.addedCount > 0)
          staged.tilesEach = std::max<std::uint32_t>(staged.tilesEach, product(bins->counts));
      }
      staged.samplesEach =
          std::max<std::uint32_t>(staged.samplesEach, grid_.withHalo(job.position).count());
    }
    staged.bricks = staging.add<StagedBrick>(bricks);
    staged.cases = staging.add(std::span(cases_.cases(), 256));
    staged.triangles = staging.add(std::span(cases_.triangles(), cases_.triangleCount()));
    staged.count = static_cast<std::uint32_t>(jobs.size());
    staged.valueType = options_.sampleType;
    staged.sampleBytes = byteSize(options_.sampleType);
    if (const std::optional<GridCoordinates>& coordinates = jobs.front().fields->coordinates)
    {
      staged.isCurved = true;
      staged.coordinateType = coordinates->front().type;
    }
    staging.upload(queue);
    transfer_.bytes += staging.size();
    watch.lap(transfer_.seconds);
    return StagedJobs{std::move(jobs), staged, pending_.batchesLoaded()};
  }

  void finish(DeviceQueue& queue, const StagedJobs& batch)
  {
    const BrickCounts counts = queue.countBricks(batch.staged);
    std::vector<SeamIds> seams;
    const std::vector<BrickIds> ids = number(batch.jobs, counts, seams);
    output_.growTo(numbering_.points(), {0, 0, numbering_.triangles()}, batch.batchesLoaded);
    if (ids.front().firstTriangle == ids.back().firstTriangle &&
        ids.front().firstPoint == ids.back().firstPoint)
      return;
    output_.fill(
        [&](Surface& surface)
        {
          const BrickResults results = queue.emitBricks(
              seams,
              {ids.front().firstPoint, ids.back().firstPoint - ids.front().firstPoint,
               options_.doublePoints, surface.triangles().connectivity.type == ScalarType::Int64,
               options_.normals, options_.gradients,
               !options_.carried.empty() || options_.keys != PointKeys::None,
               batch.staged.isCurved || !options_.cellFields.empty()});
          tbb::parallel_for(
              std::size_t{0}, batch.jobs.size(),
              [&](std::size_t n)
              {
                copyPoints(batch.jobs[n], results, ids.front(), ids[n], ids[n + 1], surface);
                copyTriangles(batch.jobs[n], results, ids.front(), ids[n], ids[n + 1], surface);
              });
        });
  }

  Surface surface()
  {
    resident_.finishQuery();
    Surface surface = output_.finish();
    surface.toDevice = transfer_;
    return surface;
  }

private:
  StagedBrick stageBrick(const BrickJob& job, const StagedView& nothingHidden,
                         Staging& staging) const
  {
    const Box halo = grid_.withHalo(job.position);
    const Box corners = grid_.corners(job.position);
    const GridFields& fields = *job.fields;
    StagedBrick brick;
    brick.haloBegin = halo.begin;
    if (!fields.tiles || !stageTiles(fields.values, *fields.tiles, resident_, staging, brick))
    {
      if (fields.tiles)
        fillSkippedTiles(*fields.tiles, fields.values);
      brick.values = stageView(fields.values, halo, staging);
    }
    brick.hidden = fields.hidden ? stageView(*fields.hidden, halo, staging) : nothingHidden;
    for (int axis = 0; axis < 3; ++axis)
    {
      brick.size[axis] = static_cast<int>(halo.size()[axis]);
      brick.cornersBegin[axis] = static_cast<int>(corners.begin[axis] - halo.begin[axis]);
      brick.cornersEnd[axis] = static_cast<int>(corners.end[axis] - halo.begin[axis]);
      if (fields.coordinates)
        brick.coordinates[axis] = stageView((*fields.coordinates)[axis], halo, staging);
    }
    return brick;
  }

  /// Returns the ids of each brick, and one more entry with the totals.
  std::vector<BrickIds> number(std::span<const BrickJob> jobs, const BrickCounts& counts,
                               std::vector<SeamIds>& seams)
  {
    std::vector<BrickIds> all;
    for (const BrickJob& job : jobs)
    {
      const std::uint32_t* firsts = counts.firstEdgeOfSeam + seams.size();
      BrickCrossings crossings;
      for (int seam = 0; seam < seamCount; ++seam)
        crossings.edges[seam].count = firsts[seam + 1] - firsts[seam];
      crossings.triangles = counts.firstTriangle[all.size() + 1] - counts.firstTriangle[all.size()];
      const BrickIds& ids = all.emplace_back(numbering_.add(job.position, job.isovalue, crossings));
      for (int seam = 0; seam < seamCount; ++seam)
        seams.push_back({ids.firstOfSeam[seam], ids.owned[seam]});
    }
    all.push_back({{}, {}, numbering_.points(), numbering_.triangles()});
    return all;
  }

  void copyPoints(const BrickJob& job, const BrickResults& results, const BrickIds& start,
                  const BrickIds& own, const BrickIds& next, Surface& surface) const
  {
    const std::int64_t first = own.firstPoint - start.firstPoint;
    const std::int64_t count = next.firstPoint - own.firstPoint;
    if (count == 0)
      return;
    const auto copy = [&](const void* from, SurfaceArray& array)
    {
      if (from != nullptr)
        std::memcpy(array.at(own.firstPoint, 0),
                    static_cast<const std::byte*>(from) + array.bytesOf(first),
                    array.bytesOf(count));
    };
    copy(results.points, surface.points);
    copy(results.normals, surface.normals);
    copy(results.gradients, surface.gradients);
    fillScalars(options_.isovalues[job.isovalue], own.firstPoint, count, surface.scalars);
    if (results.edges != nullptr)
      emitPointFields(
          {geometry_, *job.fields, grid_.withHalo(job.position).begin, job.isovalue, options_.keys},
          std::span(results.edges + first, count), results.weights + first, own.firstPoint,
          surface);
  }

  void copyTriangles(const BrickJob& job, const BrickResults& results, const BrickIds& start,
                     const BrickIds& own, const BrickIds& next, Surface& surface) const
  {
    const std::int64_t first = own.firstTriangle - start.firstTriangle;
    const std::int64_t count = next.firstTriangle - own.firstTriangle;
    if (count == 0)
      return;
    SurfaceCells& out = surface.triangles();
    std::memcpy(out.connectivity.at(3 * own.firstTriangle, 0),
                results.connectivity + out.connectivity.bytesOf(3 * first),
                out.connectivity.bytesOf(3 * count));
    out.writeOffsets(3, own.firstTriangle, count);
    if (results.cells != nullptr)
      BrickTriangles(grid_.withHalo(job.position), std::span(results.cells + first, count),
                     own.firstTriangle)
          .finish(*job.fields, out);
  }

  BrickSource& source_;
  ResidentBlocks& resident_;
  DeviceTransfer transfer_;
  const BrickGrid& grid_;
  const ImageGeometry& geometry_;
  const SurfaceOptions& options_;
  CaseTable cases_;
  std::size_t capacity_;
  JobQueue<BrickJob> pending_;
  Numbering numbering_;
  SurfaceAllocator output_;
};

} // namespace

Surface contourBricks(Device& device, BrickSource& source, const ImageGeometry& geometry,
                      const SurfaceOptions& options, const CaseTable& cases,
                      const Progress& progress)
{
  BrickBatcher batcher(device, source, geometry, options, cases);
  runOnDevice(
      device, [&](DeviceQueue& queue) { return batcher.stage(queue); },
      [&](DeviceQueue& queue, const StagedJobs& batch)
      {
        batcher.finish(queue, batch);
        stepProgress(progress, batch.batchesLoaded, source.batchCount())(0);
      });
  return batcher.surface();
}

} // namespace isoindex
