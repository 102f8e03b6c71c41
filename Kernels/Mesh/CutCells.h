// Finds a patch's crossed cells and generates their primitives, with points identified by edge.
#pragma once

#include "Kernels/Core/Scratch.h"
#include "Kernels/Mesh/Bands.h"
#include "Kernels/Mesh/CellCases.h"
#include "Kernels/Mesh/CutOtherCell.h"

namespace isoindex
{

/// Not thread-safe.
class CellCutter
{
public:
  CellCutter(const CellCases& cases, std::span<const double> sortedIsovalues)
      : isovalues_(sortedIsovalues), others_(cases)
  {
  }

  /// Fills in the fragment's points, blends and primitives. Throws BadMesh.
  void cut(const MeshPatch& patch, const Band* bands, Fragment& fragment);

private:
  template <typename Id>
  void cutAll(const MeshPatch& patch, const Band* bands, Fragment& fragment);

  /// The crossed cells of a run that has no case table.
  template <typename Id>
  void cutOthers(const MeshPatch& patch, const CellRun& run, std::uint32_t runStart,
                 std::span<const std::uint32_t> crossed, const Band* bands, Fragment& fragment);

  std::span<const double> isovalues_;
  OtherCellCutter others_;
  Scratch<std::uint32_t> crossed_;
  std::vector<std::int64_t> ids_;
};

} // namespace isoindex
