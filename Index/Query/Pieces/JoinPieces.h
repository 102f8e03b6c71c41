// Makes the pieces of a result agree where they meet: on normals, on ids, and by ghost cells.
#pragma once

#include "Index/Query/Common/Query.h"

namespace isoindex
{

struct JoinSettings
{
  bool globalIds = false;
  int ghostLevels = 0;
  bool byPosition = false; ///< As in `PieceBorder`.
};

/// Collective. It also turns all sums of normals into normals.
void joinPieces(Ranks& ranks, const JoinSettings& settings, QueryResult& result);

} // namespace isoindex
