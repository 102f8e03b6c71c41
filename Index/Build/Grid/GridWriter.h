// Writes the channels of a structured grid, reading the input in slabs.
#pragma once

#include "Index/Build/Common/BuildContext.h"
#include "Index/Input/Channels.h"
#include "Kernels/Core/Progress.h"

namespace isoindex
{

struct GridChannel
{
  /// Its values over a slab's samples, or over their cells.
  std::function<GridView(const Slab&, const Box& samples)> view;

  enum class Role : std::uint8_t
  {
    PointField,
    CellField,
    Geometry ///< It gets no search structure.
  };
  Role role = Role::PointField;
  std::size_t bytesPerSample = 0; ///< The memory that `view` allocates.
  std::uint32_t costTable = 0;    ///< For a point field.
};

/// Collective: the ranks take the slabs round robin. Returns a `Channel` for each input, with a
/// draft instead of a search structure.
std::vector<Channel> writeGridChannels(BuildContext& context, const Grid& grid,
                                       const PartInput& part, std::span<const GridChannel> channels,
                                       const Progress& progress);

} // namespace isoindex
