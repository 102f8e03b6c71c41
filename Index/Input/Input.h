// One step of the data, as the builder and the full scan take it.
#pragma once

#include "Index/Store/Manifest.h"
#include "Kernels/Mesh/MeshSource.h"

namespace isoindex
{

/// A field of the data, or one that is made from it.
struct FieldInput
{
  explicit FieldInput(const Field& given) : source(given), field(given) {}

  Field source;
  Field field;

  /// If set, `field` is this one component of `source`, or its magnitude as in `ChannelId`.
  std::optional<int> pick;

  bool operator==(const FieldInput&) const = default;
};

struct Slab
{
  std::vector<std::vector<GridView>> fields;  ///< The components of each field in the data.
  std::optional<GridView> ghostFlags;         ///< UInt8: each cell's mark, at its first sample.
  std::optional<GridCoordinates> coordinates; ///< Of a curvilinear grid.
  std::vector<std::shared_ptr<const void>> storage;

  template <typename Function>
  void forEachView(Function&& function)
  {
    for (std::vector<GridView>& components : fields)
      std::ranges::for_each(components, function);
    if (ghostFlags)
      function(*ghostFlags);
    if (coordinates)
      std::ranges::for_each(*coordinates, function);
  }
};

struct PartInput
{
  GridShape shape;
  ScalarType coordinateType = ScalarType::Float32;
  std::vector<FieldInput> fields;

  /// Parts that have the same number are pieces of one mesh.
  std::optional<std::size_t> pieceOf;

  // For a structured grid.
  std::optional<GridCoordinates> coordinates; ///< Unless it is an image.
  bool hasGhostFlags = false;
  std::function<Slab(const Box&)> pull; ///< Views that cover the box, valid until the next call.
  std::size_t bytesPerSample = 0;       ///< What `pull` takes. Zero if all is in memory anyway.

  /// The one rank that can pull, if not all can. All call `pull` in step, if only for an empty box.
  std::optional<int> holder;

  // For a mesh, and for a structured grid that is in memory.
  MeshSource mesh;
  std::vector<std::vector<Column>> columns; ///< The components of each field in the data.

  std::vector<std::shared_ptr<const void>> storage; ///< Keeps the views' values alive.
  FieldData fieldData;

  /// Makes it a structured grid in memory, given its shape and fields.
  void hold(Slab whole);
};

struct StepInput
{
  std::optional<double> time;
  Layout layout;
  std::vector<PartInput> parts;

  // As in `StepContent`.
  FieldData fieldData{};
  std::vector<std::string> texts{};
};

} // namespace isoindex
