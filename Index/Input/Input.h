// One step of input data, in the form that the builder and the full scan use.
#pragma once

#include "Index/Store/Manifest.h"
#include "Kernels/Mesh/MeshSource.h"

namespace isoindex
{

struct MeshPlan;

/// A field of the input, or one component of it.
struct FieldInput
{
  explicit FieldInput(const Field& given) : source(given), field(given) {}

  Field source;
  Field field;

  /// If set, `field` is this one component of `source`, or its magnitude as in `ChannelId`.
  std::optional<int> pick;

  /// Whether the part supplies this cell field's averages at the points, as an index does.
  bool hasAverages = false;

  bool operator==(const FieldInput&) const = default;
};

struct Slab
{
  std::vector<std::vector<GridView>> fields; ///< The components of each field in the data.
  std::optional<GridView> ghostFlags; ///< UInt8: each cell's ghost flags, at its first sample.
  std::optional<GridCoordinates> coordinates; ///< Of a curvilinear grid.
  std::vector<std::shared_ptr<const void>> storage;

  /// By field, the channels of those that have `FieldInput::hasAverages`.
  std::vector<std::vector<GridView>> averages{};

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
  std::optional<GridCoordinates> coordinates; ///< Not set for an image.
  bool hasGhostFlags = false;
  std::function<Slab(const Box&)> pull; ///< Views that cover the box, valid until the next call.
  std::size_t bytesPerSample =
      0; ///< The memory that `pull` allocates. Zero if the data is already in memory.

  /// If set, only this rank has the data. All ranks still call `pull` together, the others with an
  /// empty box.
  std::optional<int> holder;

  // For a mesh, and for a structured grid that is in memory.
  MeshSource mesh;
  std::vector<std::vector<Column>> columns;  ///< The components of each field in the data.
  std::vector<std::vector<Column>> averages; ///< As in `Slab`.
  bool isPolyData = false;

  // For AMR data. A box's views are in the indices of its level, and valid until the next call. Its
  // ghost flags, if it has any, are not zero in hidden cells.
  std::shared_ptr<const AmrHierarchy> hierarchy;
  std::function<Slab(std::size_t box)> pullBox;
  std::vector<int> boxHolders; ///< The rank that can pull each box. Empty if all can.

  // For a mesh from an index: its meta-cells there, and that grid's fingerprint of them.
  std::shared_ptr<const MeshPlan> storedPlan;
  Fingerprint storedPlanHash{};

  std::vector<std::shared_ptr<const void>> storage; ///< Keeps the views' values alive.
  FieldData fieldData;

  /// Leaves these fields, in this order.
  void selectFields(const std::vector<std::size_t>& numbers);

  /// Leaves these fields, each made from the one with the name and association of its source.
  void pickFields(std::vector<FieldInput> wanted);

  /// Removes the fields whose flag is false.
  void keepFields(const std::vector<bool>& isKept);

  /// Sets it up as a structured grid in memory. The shape and the fields must be set first.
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

  /// Set for a step from an index: the hash of the values that it was built from.
  std::optional<Fingerprint> storedProbe{};
};

} // namespace isoindex
