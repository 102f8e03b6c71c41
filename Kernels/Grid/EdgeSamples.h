// Reads what interpolation needs from the samples around crossed edges, whatever their type.
#pragma once

#include "Kernels/Core/GridView.h"

#include <array>
#include <cstdint>
#include <span>

namespace isoindex
{

/// A chunk of edges as a structure of arrays, for vector instructions.
struct EdgeSamples
{
  static constexpr std::size_t capacity = 128;
  using Column = std::array<double, capacity>;

  /// The crossing lies at `rise / span` of the way along the edge.
  alignas(64) Column rise{};
  Column span{};

  /// Twice the gradient in index space, at the edge's start and end.
  std::array<std::array<Column, 3>, 2> slopes{};
};

struct EdgeSampler
{
  const GridView& values;
  Box halo;
  Box corners;
  double isovalue = 0;
  bool withSlopes = false;

  /// `edges` holds `EdgeBits`, and must not be empty. Slopes are central differences, or one-sided
  /// at the grid's boundary. A sample that is not finite propagates into the result.
  void sample(std::span<const std::uint32_t> edges, EdgeSamples& out) const;

  /// A slower version of `sample` that handles values that are not finite, and otherwise gives the
  /// same bits. Such a neighbour counts as missing. An edge with one infinite end is crossed at the
  /// other.
  void sampleChecked(std::span<const std::uint32_t> edges, EdgeSamples& out,
                     std::size_t firstSlot = 0) const;
};

} // namespace isoindex
