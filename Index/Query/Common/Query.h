// A request for an isosurface or for cells, from an index or from data in memory.
#pragma once

#include "Index/Store/FieldNames.h"
#include "Kernels/Core/Box.h"
#include "Kernels/Core/Plane.h"
#include "Kernels/Mesh/CellFilter.h"

namespace isoindex
{

/// One of `count` parts of the result, as ranks or a streaming writer ask for them.
struct Piece
{
  int number = 0;
  int count = 1;
  int ghostLevels = 0;

  bool operator==(const Piece&) const = default;
};

enum class PointPrecision : std::uint8_t
{
  Single,
  Double,
  AsInput
};

/// What an isosurface is to have beside its points and triangles.
struct ContourOptions
{
  bool normals = false;
  bool gradients = false;
  bool scalars = false;
  PointPrecision precision = PointPrecision::AsInput;
  bool dropsDegenerate = false;
  bool globalIds = false;
  bool narrowIds = false; ///< Use 32-bit ids while they suffice.
};

struct Query
{
  /// The name of a field, a component or a magnitude. A vector's own name means its magnitude.
  std::string field;
  Association association = Association::Points;

  /// With isovalues, the result is an isosurface, and a cell field is first averaged to the points.
  /// Without, it is the cells that pass `filter`. The filter's region applies in both cases.
  std::optional<std::vector<double>> isovalues;
  ContourOptions contour;
  CellFilter filter;

  /// With a plane, the isovalues are distances from it, and `field` is not used.
  std::optional<Plane> plane;

  /// Asks for the data itself, each part as its own kind of grid. `field` is not used.
  bool takesData = false;
  std::optional<Box>
      extent; ///< Of a single structured grid: the samples to take, by their global index.

  std::int64_t stride = 1; ///< Takes every nth sample of a structured grid, or coarser AMR levels.

  std::vector<bool> parts; ///< Of an index's step: those to take. Empty means all.

  bool carriesFields = true;
  std::vector<std::string> carriedFields; ///< Empty means all.

  Piece piece;

  /// Whether the other pieces are made at other times, rather than on other ranks.
  bool isStreamed = false;

  std::vector<double> fillValues;

  bool hasField() const { return !plane && !takesData; }

  /// Whether `candidate` is put on the result, given the scalar that the query selects by.
  bool carries(const Field& candidate, const Field& scalar) const;

  /// Whether the result depends on samples beyond the cells that are crossed.
  bool needsNeighbours() const { return contour.normals || contour.gradients; }

  /// Whether points that several pieces have must get the same id in all.
  bool needsPointIds() const { return contour.globalIds || piece.ghostLevels > 0; }
};

} // namespace isoindex
