// Gives each piece of a result copies of its neighbours' cells.
#pragma once

#include "Index/Query/Pieces/PieceBorder.h"

namespace isoindex
{

/// Collective. Each level consists of all cells that touch the previous level.
void addGhostCells(Ranks& ranks, const PieceBorder& border, std::span<const PointIds> ids,
                   int levels, std::span<PartResult* const> pieces);

} // namespace isoindex
