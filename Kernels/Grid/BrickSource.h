// The interface through which the grid kernel gets its samples, from an index's active meta-cells
// or from an array in memory.
#pragma once

#include "Kernels/Core/BrickGrid.h"
#include "Kernels/Core/GridView.h"
#include "Kernels/Grid/Tiles.h"

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

namespace isoindex
{

/// The fields over one box of samples.
struct GridFields
{
  GridView values;                  ///< The contoured field. Its stride along x is one.
  std::vector<GridView> carried;    ///< Each component of `SurfaceOptions::carried`, in order.
  std::optional<GridView> hidden;   ///< UInt8: not zero if the cell that starts here is hidden.
  std::vector<GridView> cellFields; ///< Each component of `SurfaceOptions::cellFields`.
  std::optional<GridCoordinates> coordinates; ///< Unless the grid is an image.

  /// If set, the fields hold samples only in the loaded tiles, and `values` has no NaN.
  std::optional<TileBins> tiles{};

  /// Either empty, or one for each of `carried` and then of `cellFields`. A decoder that is set
  /// replaces the corresponding view, so that only one field need be decoded at a time.
  std::vector<ViewDecoder> decoders{};

  OwnedView pointField(std::size_t number) const { return decoded(number, carried[number]); }
  OwnedView cellField(std::size_t number) const
  {
    return decoded(carried.size() + number, cellFields[number]);
  }

  OwnedView decoded(std::size_t place, const GridView& view) const
  {
    return place < decoders.size() && decoders[place] ? decoders[place]() : OwnedView{view};
  }

  Point positionOf(const ImageGeometry& geometry, const Index3& at) const
  {
    if (!coordinates)
      return geometry.positionOf(at);
    const auto& [x, y, z] = *coordinates;
    return {x.row(at).real(0), y.row(at).real(0), z.row(at).real(0)};
  }
};

/// Bricks that follow each other along x. The fields cover them and their halos.
struct BrickRow
{
  Index3 first{};
  std::int64_t count = 1;
  GridFields fields;
  std::vector<std::uint32_t> isovalues; ///< The indices of the isovalues that may cross it.

  /// The value range of each segment (see `Classify.h`), if an earlier scan has measured them.
  /// Otherwise `segmentsToFind` may say where this scan should store them.
  std::span<const ValueRange> segments{};
  std::vector<ValueRange>* segmentsToFind = nullptr;
};

/// One thread's unit of work. It should fit in a core's cache.
struct BrickBatch
{
  std::vector<BrickRow> rows;
  std::vector<std::shared_ptr<const void>> storage; ///< Keeps the views' samples alive.
};

/// Any subset of a grid's bricks, in any order, but each brick only once for an isovalue.
class BrickSource
{
public:
  BrickSource() = default;
  BrickSource(const BrickSource&) = delete;
  BrickSource& operator=(const BrickSource&) = delete;
  virtual ~BrickSource() = default;

  virtual const BrickGrid& grid() const = 0;
  virtual std::size_t batchCount() const = 0;

  /// Called once for each batch, from several threads at a time and roughly in order.
  virtual BrickBatch load(std::size_t batch) = 0;

  /// Lets `load` skip decoding the contoured field's bins that a device already holds. An empty
  /// function turns that off.
  virtual void skipResidentBins(const ResidentBins& /*held*/) {}
};

} // namespace isoindex
