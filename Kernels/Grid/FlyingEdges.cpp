#include "Kernels/Grid/FlyingEdges.h"

#include "Kernels/Core/Stopwatch.h"
#include "Kernels/Grid/Blanking.h"
#include "Kernels/Grid/BrickTriangles.h"
#include "Kernels/Grid/EmitPoints.h"
#include "Kernels/Grid/EmitTriangles.h"
#include "Kernels/Grid/InsideBits.h"
#include "Kernels/Output/SurfaceAllocator.h"
#include "Kernels/Parallel/OrderedPipeline.h"

#include <hwy/targets.h>
#include <tbb/enumerable_thread_specific.h>

#include <cassert>

namespace isoindex
{
namespace
{

/// A brick that one isovalue crosses.
struct CrossedBrick
{
  const BrickRow* row = nullptr;
  Index3 position{};
  std::uint32_t isovalue = 0;
  BrickCrossings crossings;
  BrickIds ids;
};

/// The state of one batch between the passes.
struct Work
{
  BrickBatch batch;
  CrossingLists lists;
  std::vector<CrossedBrick> crossed;
};

struct ThreadScratch
{
  PointScratch points;
  InsideBits inside;
  CrossingScratch crossings;
  EdgeIdScratch edgeIds;
  std::vector<std::uint32_t> cellOfTriangle;
};

/// It is kept between queries, because faulting in its pages again would cost as much as a small
/// surface.
ThreadScratch& threadScratch()
{
  thread_local const auto scratch = std::make_unique<ThreadScratch>();
  return *scratch;
}

bool isKnownToMiss(const BrickRow& row, double isovalue)
{
  ValueRange all;
  for (const ValueRange& segment : row.segments)
    all.include(segment);
  return !row.segments.empty() && !(all.low < isovalue && isovalue <= all.high);
}

class Passes
{
public:
  Passes(BrickSource& source, const ImageGeometry& geometry, const SurfaceOptions& options,
         const CaseTable& cases)
      : source_(source), grid_(source.grid()), geometry_(geometry), options_(options),
        transform_(geometry), cases_(transform_.isLeftHanded ? cases.mirrored() : cases),
        shapes_(grid_), numbering_(grid_), output_(options, source.batchCount())
  {
  }

  /// Passes 1 and 2, on any number of batches at a time.
  void classifyAndCount(std::size_t batch, Work& work)
  {
    work.batch = source_.load(batch);
    work.lists.edgeCount = work.lists.cellCount = 0;
    work.crossed.clear();
    ThreadScratch& scratch = threadScratch();
    PassSeconds& seconds = seconds_.local();
    Stopwatch watch;
    for (const BrickRow& row : work.batch.rows)
      for (const std::uint32_t isovalue : row.isovalues)
      {
        if (isKnownToMiss(row, options_.isovalues[isovalue]))
          continue;
        scratch.inside.classify(grid_, shapes_, row, options_.isovalues[isovalue]);
        watch.lap(seconds[0]);
        for (Index3 brick = row.first; brick[0] < row.first[0] + row.count; ++brick[0])
          count(row, brick, isovalue, scratch, work);
        watch.lap(seconds[1]);
      }
  }

  /// Pass 3, on one batch at a time and in order.
  void allocate(Work& work)
  {
    Stopwatch watch;
    for (CrossedBrick& brick : work.crossed)
      brick.ids = numbering_.add(brick.position, brick.isovalue, brick.crossings);
    output_.growTo(numbering_.points(), {0, 0, numbering_.triangles()}, ++batchesDone_);
    watch.lap(seconds_.local()[2]);
  }

  /// Pass 4, on any number of batches at a time.
  void emit(Work& work)
  {
    ThreadScratch& scratch = threadScratch();
    PassSeconds& seconds = seconds_.local();
    Stopwatch watch;
    output_.fill(
        [&](Surface& surface)
        {
          for (const CrossedBrick& brick : work.crossed)
          {
            const GridFields& fields = brick.row->fields;
            const EdgeSampler sampler{
                fields.values, grid_.withHalo(brick.position), grid_.corners(brick.position),
                options_.isovalues[brick.isovalue], options_.normals || options_.gradients};
            emitPoints(transform_, sampler,
                       {geometry_, fields, sampler.halo.begin, brick.isovalue, options_.keys},
                       work.lists, brick.crossings, brick.ids, scratch.points, surface);
            const BrickShape& shape = shapes_.of(brick.position);
            emitTriangles(shape, cases_, work.lists, brick.crossings, brick.ids, scratch.edgeIds,
                          surface);
            if (BrickTriangles::areNeededFor(fields))
              BrickTriangles(sampler.halo, cellsOfTriangles(work, brick, scratch),
                             brick.ids.firstTriangle)
                  .finish(fields, surface.triangles());
          }
        });
    watch.lap(seconds[3]);
    work.batch = {};
  }

  Surface finish()
  {
    Surface surface = output_.finish();
    for (const PassSeconds& seconds : seconds_)
      addTo(surface.passSeconds, seconds);
    return surface;
  }

private:
  std::span<const std::uint32_t> cellsOfTriangles(const Work& work, const CrossedBrick& brick,
                                                  ThreadScratch& scratch) const
  {
    std::vector<std::uint32_t>& positions = scratch.cellOfTriangle;
    positions.clear();
    for (const std::uint32_t cell : work.lists.cellsOf(brick.crossings))
      std::fill_n(std::back_inserter(positions), cases_.cases()[CellBits::caseOf(cell)].count,
                  CellBits::position(cell));
    return positions;
  }

  void count(const BrickRow& row, const Index3& brick, std::uint32_t isovalue,
             ThreadScratch& scratch, Work& work)
  {
    const BrickShape& shape = shapes_.of(brick);
    const Word* inside = scratch.inside.ofBrick(shape, grid_.corners(brick));
    if (inside == nullptr)
      return;
    const auto find = [&](const BrickMasks& masks)
    { return findCrossings(shape, masks, inside, cases_, scratch.crossings, work.lists); };
    const bool blanked = scratch.inside.sawNan() || row.fields.hidden;
    const BrickCrossings crossings =
        blanked ? find(visibleMasks(shape, grid_.withHalo(brick), row.fields)) : find(shape.masks);
    work.crossed.push_back({&row, brick, isovalue, crossings, {}});
  }

  BrickSource& source_;
  const BrickGrid& grid_;
  const ImageGeometry& geometry_;
  const SurfaceOptions& options_;
  ImageTransform transform_;
  CaseTable cases_;
  BrickShapes shapes_;
  Numbering numbering_;
  std::size_t batchesDone_ = 0;
  SurfaceAllocator output_;
  tbb::enumerable_thread_specific<PassSeconds> seconds_{PassSeconds{}};
};

} // namespace

Surface contourBricks(BrickSource& source, const ImageGeometry& geometry,
                      const SurfaceOptions& options, const CaseTable& cases,
                      const Progress& progress)
{
  assert(geometry.isVolume() && geometry.dimensions == source.grid().samples());
  Passes passes(source, geometry, options, cases);

  runOrderedPipeline<Work>(
      source.batchCount(), progress,
      [&](std::size_t batch, Work& work) { passes.classifyAndCount(batch, work); },
      [&](Work& work) { passes.allocate(work); }, [&](Work& work) { passes.emit(work); });
  return passes.finish();
}

const char* vectorTargetName()
{
  return hwy::TargetName(hwy::SupportedAndGeneratedTargets().front());
}

} // namespace isoindex
