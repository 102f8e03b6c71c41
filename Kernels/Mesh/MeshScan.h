// A `PatchSource` for a whole mesh in memory. It copies no points or values.
#pragma once

#include "Kernels/Mesh/MeshSource.h"
#include "Kernels/Mesh/PatchSource.h"

#include <utility>

namespace isoindex
{

class MeshScan final : public PatchSource
{
public:
  /// `whole` has the mesh's points and fields, and no cells.
  MeshScan(MeshSource mesh, MeshPatch whole, bool valuesAtCells)
      : mesh_(std::move(mesh)), whole_(std::move(whole)), valuesAtCells_(valuesAtCells)
  {
  }

  std::size_t batchCount() const override { return mesh_.chunkCount; }
  const MeshPatch* commonPoints() const override { return &whole_; }

  PatchBatch load(std::size_t batch) override
  {
    CellChunk chunk = mesh_.chunk(batch);
    PatchBatch result{{whole_}, {}};
    MeshPatch& patch = result.patches.front();
    patch.cells = std::move(chunk.cells);
    for (ArrayView& view : patch.cellFields)
      view = view.from(chunk.first);
    if (valuesAtCells_)
      patch.values = patch.values.from(chunk.first);
    return result;
  }

private:
  MeshSource mesh_;
  MeshPatch whole_;
  bool valuesAtCells_;
};

} // namespace isoindex
