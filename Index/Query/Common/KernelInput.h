// One part of the data, as a kernel takes it from an index or from memory.
#pragma once

#include "Index/Store/Manifest.h"
#include "Kernels/Amr/LeafPatches.h"
#include "Kernels/Core/Surface.h"
#include "Kernels/Mesh/GridAsMesh.h"

namespace isoindex
{

/// A structured grid has `bricks`, a mesh has `patches`, and AMR data has `amr`.
struct KernelInput
{
  const GridShape* shape = nullptr;
  ScalarType coordinateType = ScalarType::Float32;
  Field scalar{};
  std::vector<Field> pointFields{};
  std::vector<Field> cellFields{};
  std::unique_ptr<BrickSource> bricks{};
  std::unique_ptr<PatchSource> patches{};
  std::unique_ptr<AmrSource> amr{};
  std::uint32_t group = 0;             ///< See `Layout::Group`.
  PointKeys sharing = PointKeys::None; ///< How to match points with other pieces, if there are any.

  void carry(const Field& field) { (field.atCells() ? cellFields : pointFields).push_back(field); }

  /// The patches. A grid's bricks are first turned into patches of the cells that may pass
  /// `filter`.
  PatchSource& asPatches(CellFilter filter)
  {
    filter.valuesAtCells = scalar.atCells();
    if (bricks)
      patches = std::make_unique<BrickPatches>(std::move(bricks), shape->image,
                                               shape->isAxisAligned(), filter);
    if (amr)
      patches = std::make_unique<LeafPatches>(std::move(amr), scalar.atCells());
    return *patches;
  }
};

inline std::vector<TupleType> tupleTypesOf(std::span<const Field> fields)
{
  std::vector<TupleType> types;
  for (const Field& field : fields)
    types.push_back({field.type, field.components, field.isLabel()});
  return types;
}

} // namespace isoindex
