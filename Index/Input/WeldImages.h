// Presents images that tile a grid as that grid.
#pragma once

#include "Index/Input/PieceMetadata.h"
#include "Index/Input/WeldedFields.h"
#include "Kernels/Parallel/Ranks.h"

namespace isoindex
{

/// `all` describes the blocks of all ranks in order, and `own` are this rank's. The result's `pull`
/// is collective. Cells that no block has are hidden. None unless the blocks are images on one
/// lattice that fill an eighth of the box around them.
std::optional<PartInput> weldImages(Ranks& ranks, std::span<const PieceMetadata> all,
                                    const std::vector<PartInput>& own,
                                    std::vector<FieldInput> fields);

} // namespace isoindex
