// The stages that take a mesh's patches to one surface: cut, weld and emit.
#pragma once

#include "Kernels/Mesh/CutCells.h"
#include "Kernels/Mesh/Welder.h"
#include "Kernels/Output/SurfaceAllocator.h"

#include <tbb/enumerable_thread_specific.h>

namespace isoindex
{

/// The source and the cases must outlive it.
class MeshStages
{
public:
  MeshStages(PatchSource& source, SurfaceOptions options, const CellCases& cases);

  std::span<const double> isovalues() const { return isovalues_; }

  /// May run on several patches in parallel.
  void cut(const MeshPatch& patch, Fragment& fragment);

  /// Must run on one batch at a time, in order. It uses one fragment for each element of `ids`.
  void weld(std::span<const Fragment> fragments, std::span<FragmentIds> ids,
            std::size_t batchesDone);

  /// May run on several patches in parallel.
  void emit(const MeshPatch& patch, const Fragment& fragment, const FragmentIds& ids);

  Surface finish();

private:
  struct PerThread
  {
    PerThread(const CellCases* cases, std::span<const double> isovalues) : cutter(*cases, isovalues)
    {
    }

    CellCutter cutter;
    Scratch<Band> bands;
    std::vector<std::int64_t> pointIds;
  };

  void classifyOnce(const MeshPatch& whole);

  SurfaceOptions options_;
  std::vector<double> isovalues_;
  Scratch<Band> commonBands_;
  Welder welder_;
  SurfaceAllocator output_;
  tbb::enumerable_thread_specific<PerThread> scratch_;
};

} // namespace isoindex
