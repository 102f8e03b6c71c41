// Structured grids that the Writer reads a box at a time, so that they need not fit in memory.
#pragma once

#include <isoindex/isoindex.h>

namespace isoindex
{

/// The values of a box.
struct StridedValues
{
  const void* data = nullptr;            ///< The first component of the box's first point or cell.
  std::array<std::int64_t, 4> strides{}; ///< In numbers: along x, y and z, and between components.
  std::shared_ptr<const void> owner{};   ///< The values must stay valid as long as this lives.
};

struct StreamedField
{
  std::string name;
  DataType type = DataType::Float32;
  int components = 1;
  Association association = Association::Points;

  /// Returns the points or cells from `first` up to, but not including, `end`. Boxes come mostly in
  /// ascending z, and overlap by a few layers. An exception ends the build.
  std::function<StridedValues(std::array<std::int64_t, 3> first, std::array<std::int64_t, 3> end)>
      read{};

  bool isActive = false; ///< Whether it is the field that is contoured by default.
};

struct StreamedCurvilinearGrid
{
  std::array<std::int64_t, 3> dimensions{};
  StreamedField points; ///< Three floats or doubles for each.
};

/// With a communicator, every rank must describe the same blocks, and be able to read any box.
struct StreamedBlock
{
  std::variant<ImageGrid, RectilinearGrid, StreamedCurvilinearGrid> grid{};
  std::vector<StreamedField> fields{};
  std::string name{}; ///< A step of one block without a name is a plain grid.
};

struct Series
{
  /// Ascending. Data without time has one empty entry.
  std::vector<std::optional<double>> times{std::nullopt};

  /// The blocks of the step with that place in `times`.
  std::function<std::vector<StreamedBlock>(std::size_t)> step{};

  /// They are recorded, so that `isoindex info` can say when they have changed.
  std::vector<std::filesystem::path> sourceFiles{};
};

} // namespace isoindex
