// An isosurface or a set of extracted cells, as plain arrays in VTK's layout.
#pragma once

#include "Index/Query/Common/ResultArray.h"

namespace isoindex
{

struct CellList
{
  std::int64_t count = 0;

  /// Both are Int32 or both Int64. There is one more offset than cells, or none without cells.
  ResultArray offsets;
  ResultArray connectivity;
  std::vector<ResultArray> fields; ///< All lists of a mesh have the same.

  // Only extracted cells have these. See `ExtractedMesh`.
  ResultArray types{Field{"types", ScalarType::UInt8}};
  std::vector<std::int64_t> extras;

  std::vector<std::int64_t> pointsOf(std::int64_t cell) const;

  /// The caller appends the cell's fields.
  void append(std::span<const std::int64_t> pointIds);

  /// Calls `function(cell, ids)` with a span of each cell's point ids.
  template <typename Function>
  void forEach(Function&& function) const
  {
    const auto visit = [&]<typename Id>(Id)
    {
      const Id* const ids = connectivity.as<Id>().data();
      const Id* const starts = offsets.as<Id>().data();
      for (std::int64_t cell = 0; cell < count; ++cell)
        function(cell, std::span(ids + starts[cell], ids + starts[cell + 1]));
    };
    if (offsets.field.type == ScalarType::Int32)
      visit(std::int32_t{});
    else
      visit(std::int64_t{});
  }
};

/// Looks up the extra numbers of a list's cells, in ascending order of the cells.
class CellExtras
{
public:
  explicit CellExtras(const CellList& list) : rest_(list.extras) {}

  /// Empty for a cell that has none.
  std::span<const std::int64_t> of(std::int64_t cell)
  {
    while (!rest_.empty() && rest_[0] < cell)
      rest_ = rest_.subspan(2 + rest_[1]);
    return !rest_.empty() && rest_[0] == cell ? rest_.subspan(2, rest_[1]) : rest_.first(0);
  }

private:
  std::span<const std::int64_t> rest_;
};

struct ResultMesh
{
  ResultArray points{Field{"Points", ScalarType::Float32, 3}};
  std::vector<ResultArray> pointFields;

  /// An isosurface has three lists: vertices, lines and triangles. Extracted cells have one. A part
  /// that lacks the query's field has none.
  std::vector<CellList> cells;

  bool isSurface() const { return cells.size() == 3; }
  std::int64_t pointCount() const { return points.size(); }

  Point position(std::int64_t point) const
  {
    return {points.value(point, 0), points.value(point, 1), points.value(point, 2)};
  }

  /// The point field with that role, or null.
  ResultArray* pointField(FieldRole role);

  /// Moves the cell fields out, each as one array that has the lists' values in order.
  std::vector<ResultArray> takeCellFields();
};

} // namespace isoindex
