// ParaView's ranks, and what this one may take of its node.
#pragma once

#include "Kernels/Parallel/Ranks.h"

class vtkInformation;

namespace isoindex
{

/// All of ParaView's processes on the server, or in pvbatch.
Ranks allRanks();

/// Which share of an output is asked for.
struct Piece
{
  int number = 0;
  int count = 1;
  int ghostLevels = 0;

  static Piece askedOf(vtkInformation* port);
  bool operator==(const Piece&) const = default;

  /// All, if each is asked for the piece of its number. A caller that streams pieces is alone.
  Ranks ranks() const;
};

struct NodeShare
{
  int rank = 0;
  int ranks = 1;
  /// A CPU that several ranks may run on counts for each in part.
  int threads = 1;
};

/// The first call with several ranks is collective, and its answer stands from then on.
NodeShare nodeShareOf(Ranks& ranks);

} // namespace isoindex
