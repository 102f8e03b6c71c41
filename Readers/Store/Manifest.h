// What an index holds and where: the content of manifest.json.
#pragma once

#include "Kernels/BrickGrid.h"
#include "Kernels/GridView.h"
#include "Readers/Store/BlockCodec.h"
#include "Readers/Store/Pages.h"

#include <optional>
#include <string>
#include <vector>

namespace isoindex
{

constexpr int formatVersion = 1;

enum class Structure : std::uint8_t
{
  IntervalTree
};

struct FileRecord
{
  std::string name;
  std::uint64_t size = 0;
};

/// A geometry, which any number of steps may share.
struct Grid
{
  ImageGeometry image;
  std::int64_t metaCellSize = 0; ///< Cells along a side.

  bool operator==(const Grid&) const = default;

  BrickGrid bricks() const
  {
    return {image.dimensions, {metaCellSize, metaCellSize, metaCellSize}};
  }
  std::uint64_t metaCellCount() const { return product(bricks().counts()); }
};

/// A point field. One that changes its type between steps has an entry for each type.
struct Field
{
  std::string name;
  ScalarType type = ScalarType::Float32;
  int components = 1;

  bool operator==(const Field&) const = default;
};

/// One component of one field at one step.
struct Channel
{
  std::optional<std::array<double, 2>> range; ///< Of its finite values.
  PageRegion table;
  PageRegion search;
};

struct StepField
{
  std::size_t field = 0;
  std::vector<Channel> channels;
};

struct Step
{
  double time = 0;
  std::size_t grid = 0;
  std::vector<StepField> fields;

  /// The block table of a UInt8 channel, which is not zero where a hidden cell starts.
  std::optional<PageRegion> hidden;
};

struct Manifest
{
  Structure structure = Structure::IntervalTree;
  Compression compression = Compression::Lz4;
  bool hasTime = false; ///< If not, there is one step, whose time means nothing.
  std::vector<FileRecord> files;
  std::vector<Grid> grids;
  std::vector<Field> fields;
  std::vector<Step> steps; ///< At least one, by ascending time.

  /// The last step that is not after `time`, or else the first.
  std::size_t stepAt(double time) const
  {
    const auto after = std::ranges::upper_bound(steps, time, {}, &Step::time);
    return after == steps.begin() ? 0 : after - steps.begin() - 1;
  }

  const StepField* findField(std::size_t step, const std::string& name) const
  {
    for (const StepField& stored : steps[step].fields)
      if (fields[stored.field].name == name)
        return &stored;
    return nullptr;
  }
};

} // namespace isoindex
