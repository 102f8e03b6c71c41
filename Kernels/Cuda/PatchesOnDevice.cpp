// The host's part in contouring a mesh on a device: batching, and joining the fragments.
#include "Kernels/Cuda/OnDevice.h"

#include "Kernels/Cuda/Batching.h"
#include "Kernels/Grid/Bits.h"
#include "Kernels/Mesh/MeshStages.h"
#include "Kernels/Mesh/ShapeFragment.h"

#include <map>

namespace isoindex
{
namespace
{

struct PatchJob
{
  std::shared_ptr<const PatchBatch> source;
  const MeshPatch* patch = nullptr;
  std::size_t size = 0;
  bool onDevice = false;

  /// The patch's points that go to the device, and the cells' ids among those.
  std::vector<std::int64_t> points{};
  std::vector<std::uint32_t> ids{};

  std::uint32_t number = 0; ///< Among those on the device.
  std::uint32_t firstPoint = 0;
  std::uint32_t firstCell = 0;
};

struct StagedPatchJobs
{
  std::vector<PatchJob> jobs;
  StagedPatches staged;
  std::size_t batchesLoaded = 0;
};

/// A patch of a mesh in memory refers to all points but uses few, which mostly have nearby ids.
void choosePoints(PatchJob& job)
{
  const MeshPatch& patch = *job.patch;
  std::vector<std::int64_t> ids;
  forEachCell(patch.cells, patch.pointCount,
              [&](std::int64_t, const CellShape& shape, const auto* own)
              { ids.insert(ids.end(), own, own + shape.points); });
  const auto [least, most] = std::ranges::minmax(ids);
  const bool areClose = most - least < std::ssize(ids);
  KeyNumbers<std::uint32_t> numbers;
  job.ids.reserve(ids.size());
  for (const std::int64_t id : ids)
    job.ids.push_back(areClose ? id - least
                               : numbers.numberOf({static_cast<std::uint64_t>(id), 0}));
  job.points.resize(areClose ? most - least + 1 : numbers.keys().size());
  for (std::int64_t point = 0; point < std::ssize(job.points); ++point)
    job.points[point] =
        areClose ? least + point : static_cast<std::int64_t>(numbers.keys()[point].a);
}

class PatchBatcher
{
public:
  PatchBatcher(Device& device, PatchSource& source, const SurfaceOptions& options,
               const CellCases& cases)
      : source_(source), options_(options), stages_(source, options, cases),
        capacity_(batchCapacity(device)),
        pending_(source.batchCount(), [this](std::size_t number) { return jobsOf(number); })
  {
  }

  std::optional<StagedPatchJobs> stage(DeviceQueue& queue)
  {
    StagedPatchJobs batch{pending_.take(capacity_), {}, pending_.batchesLoaded()};
    if (batch.jobs.empty())
      return std::nullopt;
    StagedPatches& staged = batch.staged;
    Staging staging;
    std::map<const CellTable*, std::size_t> tables;
    std::vector<StagedRun> runs;
    std::vector<std::uint32_t> firstCells;
    std::uint32_t idCount = 0;
    for (PatchJob& job : batch.jobs)
    {
      if (!job.onDevice)
        continue;
      job.number = staged.patchCount++;
      job.firstPoint = std::exchange(staged.pointCount, staged.pointCount + job.points.size());
      job.firstCell = firstCells.emplace_back(staged.cellCount);
      for (const CellRun& run : job.patch->cells.runs)
      {
        const auto [table, isNew] = tables.try_emplace(CellCases::tableOf(run.shape));
        if (isNew)
          table->second = staging.add<CellCase>(table->first->cases);
        runs.push_back({staged.cellCount, idCount, static_cast<std::uint32_t>(run.shape.points),
                        run.shape.type, table->second});
        staged.cellCount += run.count;
        idCount += run.count * run.shape.points;
      }
      staged.valueType = job.patch->values.type;
      staged.coordinateType = job.patch->coordinates[0].type;
    }
    firstCells.push_back(staged.cellCount);
    staged.runCount = runs.size();
    staged.runs = staging.add<StagedRun>(runs);
    staged.firstCells = staging.add<std::uint32_t>(firstCells);
    staged.isovalueCount = stages_.isovalues().size();
    staged.isovalues = staging.add(stages_.isovalues());
    staged.normals = options_.normals;
    stageArrays(batch, idCount, staging);
    staging.upload(queue);
    return batch;
  }

  void finish(DeviceQueue& queue, const StagedPatchJobs& batch)
  {
    const PatchResults results = queue.cutPatches(batch.staged);
    const std::vector<PatchJob>& jobs = batch.jobs;
    fragments_.resize(std::max(fragments_.size(), jobs.size()));
    std::vector<FragmentIds> ids(jobs.size());
    tbb::parallel_for(std::size_t{0}, jobs.size(),
                      [&](std::size_t n)
                      {
                        if (jobs[n].onDevice)
                          takeFragment(jobs[n], results, fragments_[n]);
                        else
                          stages_.cut(*jobs[n].patch, fragments_[n]);
                      });
    stages_.weld(fragments_, ids, batch.batchesLoaded);
    tbb::parallel_for(std::size_t{0}, jobs.size(),
                      [&](std::size_t n) { stages_.emit(*jobs[n].patch, fragments_[n], ids[n]); });
  }

  Surface surface() { return stages_.finish(); }

private:
  std::vector<PatchJob> jobsOf(std::size_t number) const
  {
    const auto isLinearVolume = [](const CellRun& run)
    {
      constexpr std::array nodes{4, 8, 8, 6, 5};
      const std::size_t kind = run.shape.type - cellType::tetrahedron;
      return kind < nodes.size() && run.shape == CellShape{run.shape.type, nodes[kind]};
    };
    const auto batch = std::make_shared<const PatchBatch>(source_.load(number));
    std::vector<PatchJob> jobs;
    for (const MeshPatch& patch : batch->patches)
    {
      PatchJob& job = jobs.emplace_back(PatchJob{batch, &patch});
      job.size = patch.cells.count() * std::max<std::size_t>(stages_.isovalues().size(), 1);
      // A patch with very many isovalues could outgrow the 32 bits that count its corners.
      job.onDevice = job.size > 0 && job.size < 1U << 26U &&
                     std::ranges::all_of(patch.cells.runs, isLinearVolume);
      if (job.onDevice)
        choosePoints(job);
      job.size += job.points.size();
    }
    return jobs;
  }

  static void stageArrays(StagedPatchJobs& batch, std::size_t idCount, Staging& staging)
  {
    StagedPatches& staged = batch.staged;
    std::size_t ids = staged.ids = staging.add(idCount * sizeof(std::uint32_t), {});
    staged.ghostFlags = staging.add(staged.cellCount, {});
    staged.values = staging.add(staged.pointCount * byteSize(staged.valueType), {});
    for (std::size_t& offset : staged.coordinates)
      offset = staging.add(staged.pointCount * byteSize(staged.coordinateType), {});
    for (const PatchJob& job : batch.jobs)
    {
      if (!job.onDevice)
        continue;
      const auto gather = [&](std::size_t offset, const ArrayView& view)
      {
        staging.fill(offset + job.firstPoint * byteSize(view.type),
                     [&job, view](std::byte* out) { gatherValues(view, job.points, out); });
      };
      gather(staged.values, job.patch->values);
      for (int axis = 0; axis < 3; ++axis)
        gather(staged.coordinates[axis], job.patch->coordinates[axis]);
      staging.fill(std::exchange(ids, ids + std::span(job.ids).size_bytes()),
                   [&job](std::byte* out)
                   {
                     std::ranges::transform(job.ids, reinterpret_cast<std::uint32_t*>(out),
                                            [&](std::uint32_t id) { return job.firstPoint + id; });
                   });
      staging.fill(staged.ghostFlags + job.firstCell,
                   [&cells = job.patch->cells](std::byte* out)
                   {
                     for (std::int64_t cell = 0, count = cells.count(); cell < count; ++cell)
                       out[cell] = std::byte{cells.ghostFlagsOf(cell)};
                   });
    }
  }

  void takeFragment(const PatchJob& job, const PatchResults& results, Fragment& fragment) const
  {
    const PatchResults::Start first = results.starts[job.number];
    const PatchResults::Start end = results.starts[job.number + 1];
    const auto pointOf = [&](std::uint64_t bits)
    { return job.points[(bits & lowBits(StagedPatches::pointBits)) - job.firstPoint]; };
    fragment.clear();
    fragment.points.reset(end.point - first.point);
    for (const std::uint64_t key : std::span(results.keys + first.point, results.keys + end.point))
      fragment.points.numberOf(PointKey::ofEdge(pointOf(key >> StagedPatches::pointBits),
                                                pointOf(key), key >> 2 * StagedPatches::pointBits));
    fragment.weights.assign(results.weights + first.point, results.weights + end.point);
    fragment.positions.assign(results.positions + first.point, results.positions + end.point);
    if (options_.normals)
      fragment.normalSums.assign(results.normalSums + first.point, results.normalSums + end.point);
    Fragment::Primitives& triangles = fragment.primitives[2];
    for (std::size_t triangle = first.triangle; triangle < end.triangle; ++triangle)
    {
      triangles.cells.push_back(results.cells[triangle] - job.firstCell);
      for (const std::uint32_t point : std::span(results.corners + 3 * triangle, 3))
        triangles.corners.push_back(point - first.point);
    }
    findShared(*job.patch, fragment);
  }

  PatchSource& source_;
  const SurfaceOptions& options_;
  MeshStages stages_;
  std::size_t capacity_;
  JobQueue<PatchJob> pending_;
  std::vector<Fragment> fragments_;
};

} // namespace

Surface contourMesh(Device& device, PatchSource& source, const SurfaceOptions& options,
                    const CellCases& cases, const Progress& progress)
{
  PatchBatcher batcher(device, source, options, cases);
  runOnDevice(
      device, [&](DeviceQueue& queue) { return batcher.stage(queue); },
      [&](DeviceQueue& queue, const StagedPatchJobs& batch)
      {
        batcher.finish(queue, batch);
        stepProgress(progress, batch.batchesLoaded, source.batchCount())(0);
      });
  return batcher.surface();
}

} // namespace isoindex
