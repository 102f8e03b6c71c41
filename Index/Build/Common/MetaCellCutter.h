// Cuts one meta-cell out of a slab and finds its meta-interval.
#pragma once

#include "Index/Store/BlockCodec.h"
#include "Kernels/Core/Bounds.h"
#include "Kernels/Core/GridView.h"

#include <cmath>
#include <limits>
#include <optional>

namespace isoindex
{

struct CutMetaCell
{
  BlockShape shape;
  const std::byte* samples = nullptr; ///< Of the halo box. Valid until the next cut.
  ValueRange range;                   ///< Without NaN, and rounded down.
  ValueRange finiteRange;
  bool isFinite = true;                  ///< Whether every sample of the halo box is finite.
  std::optional<std::uint64_t> constant; ///< If all samples are identical, their bytes.
};

/// Reuses its memory from one meta-cell to the next.
class MetaCellCutter
{
public:
  /// The ranges and `constant` describe the samples of `described`, a box within `halo`.
  CutMetaCell cut(const GridView& slab, const Box& halo, const Box& described);

private:
  std::vector<std::byte> samples_;
  std::vector<std::byte> extremes_;
};

} // namespace isoindex
