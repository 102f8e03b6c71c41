#include "Kernels/Mesh/MeshStages.h"

#include "Kernels/Mesh/EmitFragment.h"
#include "Kernels/Mesh/ShapeFragment.h"

#include <tbb/parallel_for.h>

namespace isoindex
{
namespace
{

SurfaceOptions withoutGradients(SurfaceOptions options)
{
  options.gradients = false;
  return options;
}

} // namespace

MeshStages::MeshStages(PatchSource& source, SurfaceOptions options, const CellCases& cases)
    : options_(withoutGradients(std::move(options))),
      isovalues_(sortedIsovalues(options_.isovalues)), welder_(options_.normals),
      output_(options_, source.batchCount()), scratch_(&cases, isovalues())
{
  if (const MeshPatch* whole = source.commonPoints())
    classifyOnce(*whole);
}

void MeshStages::classifyOnce(const MeshPatch& whole)
{
  Band* const bands = commonBands_.ensure(whole.pointCount);
  tbb::parallel_for(tbb::blocked_range<std::int64_t>(0, whole.pointCount, 1 << 16),
                    [&](const auto& range)
                    {
                      classifyPoints(whole.values.from(range.begin()), range.size(), isovalues_,
                                     bands + range.begin());
                    });
}

void MeshStages::cut(const MeshPatch& patch, Fragment& fragment)
{
  PerThread& scratch = scratch_.local();
  Band* bands = commonBands_.data();
  if (bands == nullptr)
  {
    bands = scratch.bands.ensure(patch.pointCount);
    classifyPoints(patch.values, patch.pointCount, isovalues_, bands);
  }
  scratch.cutter.cut(patch, bands, fragment);
  shapeFragment(patch, isovalues_, options_.normals, fragment);
}

void MeshStages::weld(std::span<const Fragment> fragments, std::span<FragmentIds> ids,
                      std::size_t batchesDone)
{
  for (std::size_t i = 0; i < ids.size(); ++i)
    if (output_.onlyCounts())
      welder_.count(fragments[i]);
    else
      welder_.add(fragments[i], ids[i]);
  output_.growTo(welder_.points(), welder_.primitives(), batchesDone);
}

void MeshStages::emit(const MeshPatch& patch, const Fragment& fragment, const FragmentIds& ids)
{
  output_.fill(
      [&](Surface& surface) {
        emitFragment(patch, fragment, ids, isovalues_, options_, scratch_.local().pointIds,
                     surface);
      });
}

Surface MeshStages::finish()
{
  Surface surface = output_.finish();
  welder_.writeSharedNormals(options_.sumsNormals, surface);
  if (surface.pointCount > 0 && surface.triangles().count == 0)
    surface.normals = {};
  surface.normalsAreSums = options_.sumsNormals && surface.normals.components > 0;
  return surface;
}

} // namespace isoindex
