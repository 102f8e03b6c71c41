#include "Kernels/Mesh/ContourMesh.h"

#include "Kernels/Mesh/MeshStages.h"
#include "Kernels/Parallel/OrderedPipeline.h"

namespace isoindex
{
namespace
{

/// The state of one batch between the stages. Its lists never shrink, so their memory is reused.
struct CutBatch
{
  PatchBatch batch;
  std::vector<Fragment> fragments;
  std::vector<FragmentIds> ids;
};

} // namespace

Surface contourMesh(PatchSource& source, const SurfaceOptions& options, const CellCases& cases,
                    const Progress& progress)
{
  MeshStages stages(source, options, cases);
  std::size_t welded = 0;
  const auto cut = [&](std::size_t batch, CutBatch& work)
  {
    work.batch = source.load(batch);
    work.fragments.resize(std::max(work.fragments.size(), work.batch.patches.size()));
    work.ids.resize(work.fragments.size());
    for (std::size_t i = 0; i < work.batch.patches.size(); ++i)
      stages.cut(work.batch.patches[i], work.fragments[i]);
  };
  const auto weld = [&](CutBatch& work)
  { stages.weld(work.fragments, std::span(work.ids).first(work.batch.patches.size()), ++welded); };
  const auto emit = [&](CutBatch& work)
  {
    for (std::size_t i = 0; i < work.batch.patches.size(); ++i)
      stages.emit(work.batch.patches[i], work.fragments[i], work.ids[i]);
    work.batch = {};
  };
  runOrderedPipeline<CutBatch>(source.batchCount(), progress, cut, weld, emit);
  return stages.finish();
}

} // namespace isoindex
