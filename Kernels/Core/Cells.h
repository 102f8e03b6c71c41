// A range of a mesh's cells, grouped into runs of one shape so that a loop needs no offsets.
#pragma once

#include "Kernels/Core/ScalarType.h"

#include <memory>
#include <stdexcept>
#include <vector>

namespace isoindex
{

/// Cell types have VTK's numbers. These are the ones that the kernels know by name.
namespace cellType
{
constexpr std::uint8_t line = 3;
constexpr std::uint8_t triangle = 5;
constexpr std::uint8_t pixel = 8;
constexpr std::uint8_t quad = 9;
constexpr std::uint8_t tetrahedron = 10;
constexpr std::uint8_t voxel = 11;
constexpr std::uint8_t hexahedron = 12;
constexpr std::uint8_t wedge = 13;
constexpr std::uint8_t pyramid = 14;
constexpr std::uint8_t pentagonalPrism = 15;
constexpr std::uint8_t hexagonalPrism = 16;
constexpr std::uint8_t convexPointSet = 41;
constexpr std::uint8_t polyhedron = 42;
} // namespace cellType

/// A cell with any of these flags gives no surface. A duplicate cell's value still counts in the
/// averages at its points.
namespace ghostFlag
{
constexpr std::uint8_t duplicate = 1;
constexpr std::uint8_t hidden = 2;
constexpr std::uint8_t refined = 4; ///< Only in AMR data that is read from an index.
} // namespace ghostFlag

/// Invalid input data. The message gives only the cause, such as "a cell refers to a point that the
/// mesh does not have".
struct BadMesh : std::runtime_error
{
  using std::runtime_error::runtime_error;
};

[[noreturn]] inline void throwMissingPoint()
{
  throw BadMesh("a cell refers to a point that the mesh does not have");
}

struct CellShape
{
  std::uint8_t type = 0;
  std::int64_t points = 0;

  /// How many numbers follow each cell's point ids. For a polyhedron they are the number of faces
  /// and then, for each face, its size and its points as indices into the cell's point list. For a
  /// higher-order cell they may be its three degrees.
  std::int64_t extra = 0;

  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 takes the implied 0 for a pointer.
  auto operator<=>(const CellShape&) const = default;

  std::int64_t length() const { return points + extra; }
};

struct CellRun
{
  CellShape shape;
  std::int64_t count = 0;
  const void* ids = nullptr;
};

/// Cells are numbered from zero across the runs. Point ids are not validated, so code that indexes
/// with one must check it.
struct Cells
{
  ScalarType idType = ScalarType::Int64; ///< UInt16, Int32 or Int64.
  std::vector<CellRun> runs;
  const std::uint8_t* ghostFlags =
      nullptr; ///< The `ghostFlag` bits of each cell. Null if none has any.
  std::vector<std::shared_ptr<const void>> storage;

  std::uint8_t ghostFlagsOf(std::int64_t cell) const
  {
    return ghostFlags != nullptr ? ghostFlags[cell] : 0;
  }

  std::int64_t count() const
  {
    std::int64_t total = 0;
    for (const CellRun& run : runs)
      total += run.count;
    return total;
  }

  /// Adds one cell. Its ids must directly follow the previous cell's in memory.
  void append(const CellShape& shape, const void* ids)
  {
    if (runs.empty() || runs.back().shape != shape)
      runs.push_back({shape, 0, ids});
    ++runs.back().count;
  }
};

template <typename Function>
void withIdType(ScalarType type, Function&& function)
{
  if (type == ScalarType::UInt16)
    function(std::uint16_t{});
  else if (type == ScalarType::Int32)
    function(std::int32_t{});
  else
    function(std::int64_t{});
}

/// Calls `function(number, shape, ids)` for each cell. Throws BadMesh if a point id is not below
/// `pointCount`.
template <typename Function>
void forEachCell(const Cells& cells, std::int64_t pointCount, Function&& function)
{
  withIdType(cells.idType,
             [&]<typename Id>(Id)
             {
               std::int64_t number = 0;
               for (const CellRun& run : cells.runs)
               {
                 const auto* ids = static_cast<const Id*>(run.ids);
                 for (std::int64_t cell = 0; cell < run.count; ++cell, ids += run.shape.length())
                 {
                   for (std::int64_t node = 0; node < run.shape.points; ++node)
                     if (static_cast<std::uint64_t>(ids[node]) >=
                         static_cast<std::uint64_t>(pointCount))
                       throwMissingPoint();
                   function(number++, run.shape, ids);
                 }
               }
             });
}

} // namespace isoindex
