// What the filters ask of an index or of data in memory, and what they get for each part.
#pragma once

#include "Index/Store/Manifest.h"
#include "Kernels/Core/Progress.h"
#include "Kernels/Core/Surface.h"
#include "Kernels/Grid/BrickSource.h"
#include "Kernels/Mesh/CellFilter.h"
#include "Kernels/Mesh/PatchSource.h"
#include "Readers/Pipeline/Cluster.h"

#include <vtkDataArray.h>
#include <vtkDataSet.h>
#include <vtkFieldData.h>
#include <vtkSmartPointer.h>

namespace isoindex
{

struct Query
{
  /// A field, or a component or a magnitude by its name. A vector's own name means its magnitude.
  std::string field;
  Association association = Association::Points;

  /// A contour has isovalues, and takes a cell field's averages at the points. Without, the query
  /// is for the cells that pass `filter`. The filter's region holds for both.
  std::optional<std::vector<double>> isovalues;
  CellFilter filter;

  /// Whether a field goes along, given the scalar that the query is by. A prefetch calls it on
  /// another thread, so it must not refer to the filter.
  std::function<bool(const Field& field, const Field& scalar)> carries;

  std::vector<std::string> namedFields; ///< Those that the user asked to carry, if not all.

  Piece piece;
  bool isStreamed =
      false; ///< Whether the other pieces come at other times, and not on other ranks.
  bool needsNeighbours = false; ///< For normals or gradients.
  std::vector<double> fillValues;
};

/// A query's scalar among a part's fields.
struct ChosenScalar
{
  std::size_t field = 0;
  int component = 0;
  bool averaged = false;
  Field scalar; ///< As the kernel sees it, so at the points if it is averaged.
  Field origin; ///< The same before any averaging.
};

/// It takes a field of the other association if the chosen one has none of that name.
std::optional<ChosenScalar> chooseScalar(const Query& query, std::span<const Field> fields);

/// A part, ready for a kernel. It has either bricks or patches.
struct KernelInput
{
  const GridShape* shape = nullptr;
  ScalarType coordinateType = ScalarType::Float32;
  Field scalar;
  std::vector<Field> pointFields;
  std::vector<Field> cellFields;
  std::unique_ptr<BrickSource> bricks;
  std::unique_ptr<PatchSource> patches;
  std::uint32_t group = 0;             ///< As in `Layout`.
  PointKeys sharing = PointKeys::None; ///< None unless there are other pieces.

  void carry(const Field& field) { (field.atCells() ? cellFields : pointFields).push_back(field); }

  /// Turns bricks into patches, of the cells that may pass the filter.
  PatchSource& asPatches(CellFilter filter);
};

/// What the output's field data says about a query.
struct QueryReport
{
  std::string method;
  std::uint64_t metaCellsTotal = 0;
  std::uint64_t metaCellsActive = 0;
  std::uint64_t metaCellsRead = 0;
  std::uint64_t bytesRead = 0;
  std::uint64_t metaCellsFound = 0;
  double searchSeconds = 0;
  std::uint64_t metaCellsShown = 0; ///< Fewer than the active ones, where a view culls.
  bool culled = false;              ///< Also if all meta-cells are shown.
  std::uint64_t searchBytes = 0;

  // What the kernel says.
  std::string backend = "CPU";
  PassSeconds passSeconds{};
  DeviceTransfer toDevice{};

  void addRun(const QueryReport& run)
  {
    if (run.backend != "CPU")
      backend = run.backend;
    addTo(passSeconds, run.passSeconds);
    toDevice = {toDevice.bytes + run.toDevice.bytes, toDevice.seconds + run.toDevice.seconds};
  }

  bool isWhole() const { return metaCellsShown == metaCellsActive && !culled; }
};

struct PartResult
{
  vtkSmartPointer<vtkDataSet> data; ///< Null if the part lacks the field.
  QueryReport report;

  // For joining it to other pieces.
  std::uint32_t group = 0;
  vtkSmartPointer<vtkDataArray> keys{};
  bool normalsAreSums = false;
};

struct QueryResult
{
  Layout layout;
  std::vector<PartResult> parts;
  std::vector<PartResult> around{}; ///< What borders on a streamed piece. It is only joined to.
  vtkSmartPointer<vtkFieldData> fieldData = vtkSmartPointer<vtkFieldData>::New(); ///< Of the root.
};

/// Runs a kernel, and gives its name as the method.
using PartJob = std::function<PartResult(KernelInput&, const Progress&)>;

} // namespace isoindex
