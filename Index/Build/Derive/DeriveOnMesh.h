// Derives fields from a vector on a mesh, as vtkGradientFilter does. A point gets the mean of its
// cells' gradients there. A cell gets the gradient at its centre of the vector's averages at the
// points.
#pragma once

#include "Index/Build/Common/BuildContext.h"
#include "Kernels/Core/Progress.h"
#include "Kernels/Core/VectorGradient.h"
#include "Kernels/Mesh/CellCode.h"
#include "Kernels/Mesh/MeshSource.h"

namespace isoindex
{

struct MeshVector
{
  MeshSource mesh;
  std::array<Column, 3> atPoints;
};

/// It is called for each point or cell of each piece, in order.
using GradientSink = std::function<void(std::size_t piece, const VectorGradient&)>;

// Both stay within the context's memory budget, and throw BadMesh.

void gradientsAtCells(std::span<const MeshVector> pieces, BuildContext& context,
                      const CellCodeFactory& makeCellCode, const GradientSink& sink,
                      const Progress& progress);

/// Collective. The pieces, with those on the other ranks, are one mesh. Only cells of its highest
/// dimension count. A point without such a cell gets NaN.
void gradientsAtPoints(std::span<const MeshVector> pieces, BuildContext& context,
                       const CellCodeFactory& makeCellCode, const GradientSink& sink,
                       const Progress& progress);

} // namespace isoindex
