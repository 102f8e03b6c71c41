// ParaView's ranks, and the piece that the pipeline asks of this one.
#pragma once

#include "Index/Query/Common/Query.h"
#include "Index/System/NodeShare.h"

class vtkInformation;

namespace isoindex
{

/// All of ParaView's processes on the server, or in pvbatch.
Ranks allRanks();

Piece requestedPiece(vtkInformation* port);

/// All ranks, if each is asked for the piece of its own number. A caller that streams the pieces
/// one after the other runs alone.
Ranks ranksFor(const Piece& piece);

/// The first call with several ranks is collective. Later calls reuse its result.
NodeShare nodeShareOf(Ranks& ranks);

} // namespace isoindex
