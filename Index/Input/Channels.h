// The channels of a step's fields: components, magnitudes, and the averages of cell fields.
#pragma once

#include "Index/Input/Input.h"
#include "Kernels/Fields/PieceSeams.h"

#include <map>

namespace isoindex
{

struct ChannelSpec
{
  std::size_t field = 0; ///< An index into the part's fields.
  int component = 0;     ///< As in `ChannelId`.
  bool averaged = false;

  bool atCells(const PartInput& part) const
  {
    return part.fields[field].field.atCells() && !averaged;
  }
};

/// All channels that an index stores for a part, in the order of the manifest.
std::vector<ChannelSpec> channelSpecsOf(const PartInput& part);

/// Computes the values of channels. All members throw BadMesh. All ranks must have the same parts,
/// although their pieces may be empty.
class Channels
{
public:
  /// The parts must outlive this. `memory` bounds the search for the points where pieces meet.
  Channels(Ranks& ranks, std::span<const PartInput> parts, std::size_t memory)
      : ranks_(ranks), parts_(parts), memory_(memory)
  {
  }

  /// Collective. If it has just been called for a part and channel, `column` and `view` need no
  /// communication for them.
  void prepare(std::size_t part, const ChannelSpec& spec)
  {
    if (spec.averaged && !parts_[part].fields[spec.field].hasAverages)
      joined(part, spec);
  }

  Column column(std::size_t part, const ChannelSpec& spec);

  /// A view that covers `samples`, or their cells. It may point into the buffers. For an average,
  /// the slab must have one more layer all round.
  GridView view(std::size_t part, const ChannelSpec& spec, const Slab& slab, const Box& samples,
                std::array<Column::Buffer, 2>& buffers);

private:
  struct Pieces
  {
    std::vector<std::size_t> parts;
    PieceSeams seams;
    std::map<std::pair<std::string, int>, std::vector<std::vector<JoinedValue>>> byChannel;
  };

  Pieces* piecesAround(std::size_t part);
  const std::vector<JoinedValue>& joined(std::size_t part, const ChannelSpec& spec);

  Ranks& ranks_;
  std::span<const PartInput> parts_;
  std::size_t memory_;
  std::optional<Pieces> pieces_; ///< For the mesh that was used last.
};

} // namespace isoindex
