#include "Kernels/Mesh/ContourMesh.h"

#include "Kernels/Mesh/CutCells.h"
#include "Kernels/Mesh/EmitFragment.h"
#include "Kernels/Mesh/ShapeFragment.h"
#include "Kernels/SurfaceAllocator.h"
#include "Kernels/ThreeStages.h"

#include <tbb/enumerable_thread_specific.h>

namespace isoindex
{
namespace
{

/// A batch on its way through the stages. The lists only grow, so their memory is used again.
struct CutBatch
{
  PatchBatch batch;
  std::vector<Fragment> fragments;
  std::vector<FragmentIds> ids;
};

struct CutScratch
{
  CutScratch(const CellCases* cases, std::span<const double> isovalues) : cutter(*cases, isovalues)
  {
  }

  CellCutter cutter;
  Scratch<Band> bands;
  std::vector<std::int64_t> pointIds;
};

class Stages
{
public:
  Stages(PatchSource& source, const SurfaceOptions& options, const CellCases& cases)
      : source_(source), normals_(options.normals), isovalues_(sortedIsovalues(options.isovalues)),
        welder_(options.normals), output_(options, source.batchCount() > 16),
        scratch_(&cases, std::span<const double>(isovalues_))
  {
    if (const MeshPatch* whole = source.commonPoints())
      classifyOnce(*whole);
  }

  void cut(std::size_t batch, CutBatch& work)
  {
    work.batch = source_.load(batch);
    const std::size_t count = work.batch.patches.size();
    work.fragments.resize(std::max(work.fragments.size(), count));
    work.ids.resize(work.fragments.size());
    CutScratch& scratch = scratch_.local();
    for (std::size_t i = 0; i < count; ++i)
    {
      const MeshPatch& patch = work.batch.patches[i];
      Band* bands = commonBands_.data();
      if (bands == nullptr)
      {
        bands = scratch.bands.ensure(patch.pointCount);
        classifyPoints(patch.values, patch.pointCount, isovalues_, bands);
      }
      scratch.cutter.cut(patch, bands, work.fragments[i]);
      shapeFragment(patch, isovalues_, normals_, work.fragments[i]);
    }
  }

  void weld(CutBatch& work)
  {
    for (std::size_t i = 0; i < work.batch.patches.size(); ++i)
      welder_.add(work.fragments[i], work.ids[i]);
    output_.growTo(welder_.points(), welder_.primitives());
  }

  void emit(CutBatch& work)
  {
    output_.fill(
        [&](Surface& surface)
        {
          for (std::size_t i = 0; i < work.batch.patches.size(); ++i)
            emitFragment(work.batch.patches[i], work.fragments[i], work.ids[i], isovalues_,
                         scratch_.local().pointIds, surface);
        });
    work.batch = {};
  }

  Surface finish()
  {
    Surface surface = output_.finish();
    welder_.writeSharedNormals(surface);
    if (surface.pointCount > 0 && surface.triangles().count == 0)
      surface.normals = {};
    return surface;
  }

private:
  void classifyOnce(const MeshPatch& whole)
  {
    Band* const bands = commonBands_.ensure(whole.pointCount);
    tbb::parallel_for(tbb::blocked_range<std::int64_t>(0, whole.pointCount, 1 << 16),
                      [&](const auto& range)
                      {
                        classifyPoints(whole.values.from(range.begin()), range.size(), isovalues_,
                                       bands + range.begin());
                      });
  }

  PatchSource& source_;
  bool normals_;
  std::vector<double> isovalues_;
  Scratch<Band> commonBands_;
  Welder welder_;
  SurfaceAllocator output_;
  tbb::enumerable_thread_specific<CutScratch> scratch_;
};

} // namespace

Surface contourMesh(PatchSource& source, SurfaceOptions options, const CellCases& cases,
                    const Progress& progress)
{
  options.gradients = false;
  Stages stages(source, options, cases);
  runThreeStages<CutBatch>(
      source.batchCount(), progress,
      [&](std::size_t batch, CutBatch& work) { stages.cut(batch, work); },
      [&](CutBatch& work) { stages.weld(work); }, [&](CutBatch& work) { stages.emit(work); });
  return stages.finish();
}

} // namespace isoindex
