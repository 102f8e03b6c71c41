// What a query returns: a mesh for each part of the data, and what it cost.
#pragma once

#include "Index/Query/Common/ResultMesh.h"
#include "Index/Store/Manifest.h"

namespace isoindex
{

/// docs/usage.md describes these, as the output's field data.
struct QueryReport
{
  std::string method;
  std::uint64_t metaCellsTotal = 0;
  std::uint64_t metaCellsActive = 0;
  std::uint64_t metaCellsRead = 0;
  std::uint64_t bytesRead = 0;
  std::uint64_t metaCellsFound = 0;
  double searchSeconds = 0;
  std::uint64_t metaCellsShown = 0; ///< Fewer than the active ones if a view culls some.
  bool culled = false;              ///< Whether triangles were culled, even in shown meta-cells.
  std::uint64_t searchBytes = 0;

  std::int64_t stride = 1;
  bool isPreview = false;

  // From the kernel.
  std::string backend = "CPU";
  PassSeconds passSeconds{};
  DeviceTransfer toDevice{};

  /// Adds the figures that come from the kernel.
  void addKernelRun(const QueryReport& run)
  {
    if (run.backend != "CPU")
      backend = run.backend;
    addTo(passSeconds, run.passSeconds);
    toDevice = {toDevice.bytes + run.toDevice.bytes, toDevice.seconds + run.toDevice.seconds};
  }

  bool isWhole() const { return metaCellsShown == metaCellsActive && !culled && !isPreview; }
};

struct PartResult
{
  ResultMesh mesh{};
  QueryReport report{};

  // For joining the mesh to other pieces.
  std::uint32_t group = 0;
  std::optional<ResultArray> keys{}; ///< A `PairKey` for each point.
  bool normalsAreSums = false;

  /// Set for a structured grid's own data. The mesh then has only fields, one list of cells for the
  /// cell fields, and the points of a curvilinear grid.
  std::optional<GridShape> grid{};
  std::optional<ResultArray> ghostFlags{}; ///< For each cell of that grid.
  bool isPolyData = false;

  /// Set for the data of an AMR part. There is then a grid in `boxes` for each box that the query
  /// takes, but only those of this piece have a list of cells.
  std::shared_ptr<const AmrHierarchy> hierarchy{};
  std::vector<PartResult> boxes{};
  std::size_t box = 0; ///< For each of those, its number in the hierarchy.

  /// Set if the surface misses the part, to an earlier one whose empty mesh stands for this one's.
  std::optional<std::size_t> sameAs{};

  bool isLeftOut = false; ///< By `Query::parts`.
};

struct QueryResult
{
  Layout layout;
  std::vector<PartResult> parts;

  /// The surface next to a streamed piece. It serves only for that piece's normals and ghost cells.
  std::vector<PartResult> surroundings{};

  /// The sum over the parts.
  QueryReport totalReport() const;
};

} // namespace isoindex
