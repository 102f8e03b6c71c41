// The result of searching one part of a step.
#pragma once

#include "Index/Query/Common/ScalarChoice.h"
#include "Index/Search/SearchStructure.h"

namespace isoindex
{

struct PartSearch
{
  ChannelId channel;
  ChosenScalar chosen;
  SearchResult active; ///< For all isovalues, within the region and the piece.
  std::vector<std::vector<MetaCellId>> byIsovalue{};
  Layout::Group group{};
  std::uint64_t found = 0; ///< The meta-cells that the structure returned, summed over isovalues.
  double seconds = 0;
  std::vector<MetaCellId> surroundings{}; ///< Meta-cells of other pieces that a streamed one needs.

  /// Whether the part is a structured grid that is copied into memory, as data or at a stride. Its
  /// meta-cells are then not yet selected by region or piece.
  bool isReadAsBox = false;

  std::int64_t stride = 1; ///< The query's.
};

} // namespace isoindex
