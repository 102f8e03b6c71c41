#include "Kernels/Mesh/GridAsMesh.h"

namespace isoindex
{
namespace
{

std::int64_t offsetOf(const Index3& index, const Index3& strides)
{
  return index[0] * strides[0] + index[1] * strides[1] + index[2] * strides[2];
}

Index3 packedStrides(const Index3& size)
{
  return {1, size[0], size[0] * size[1]};
}

Index3 indexOf(std::int64_t offset, const Index3& size)
{
  return {offset % size[0], offset / size[0] % size[1], offset / (size[0] * size[1])};
}

/// A grid's cell, which spans the axes that have more than one sample.
struct GridCell
{
  GridCell(const Index3& dimensions, bool axisAligned)
  {
    for (int axis = 0; axis < 3; ++axis)
      for (std::size_t corner = 0, count = corners.size(); dimensions[axis] > 1 && corner < count;
           ++corner)
      {
        corners.push_back(corners[corner]);
        ++corners.back()[axis];
      }
    for (std::size_t corner = 2; !axisAligned && corner < corners.size(); corner += 4)
      std::swap(corners[corner], corners[corner + 1]);
    constexpr std::uint8_t vertex = 1;
    shape.points = std::ssize(corners);
    shape.type = shape.points == 8   ? (axisAligned ? cellType::voxel : cellType::hexahedron)
                 : shape.points == 4 ? (axisAligned ? cellType::pixel : cellType::quad)
                 : shape.points == 2 ? cellType::line
                                     : vertex;
  }

  std::vector<std::int64_t> offsets(const Index3& strides) const
  {
    std::vector<std::int64_t> result;
    result.reserve(corners.size());
    for (const Index3& corner : corners)
      result.push_back(offsetOf(corner, strides));
    return result;
  }

  std::vector<Index3> corners{Index3{}};
  CellShape shape;
};

/// The first corners of the cells that pass.
template <typename T>
std::vector<Index3> selectCells(const GridFields& fields, const Box& samples, const GridCell& cell,
                                const CellFilter& filter)
{
  const Box cells = samples.cells();
  const Box valued = filter.valuesAtCells ? cells : samples;
  std::vector<std::uint8_t> sides(valued.count());
  std::uint8_t* side = sides.data();
  unsigned anySide = 0;
  forEachRow(valued,
             [&](const Index3& row)
             {
               const ArrayView values = fields.values.row(row);
               for (std::int64_t i = 0, count = valued.size()[0]; i < count; ++i)
                 anySide |= * side++ = filter.sideOf(values.at<T>(i));
             });
  if (!CellFilter::passes(anySide & ~CellFilter::isNan))
    return {};

  const Index3 strides = packedStrides(valued.size());
  const std::vector<std::int64_t> corners =
      filter.valuesAtCells ? std::vector<std::int64_t>{0} : cell.offsets(strides);
  const std::int64_t origin = offsetOf(valued.begin, strides);
  std::vector<Index3> selected;
  forEachIndex(cells,
               [&](const Index3& at)
               {
                 const std::uint8_t* first = sides.data() + (offsetOf(at, strides) - origin);
                 unsigned joined = 0;
                 for (const std::int64_t corner : corners)
                   joined |= first[corner];
                 if (CellFilter::passes(joined) &&
                     !(fields.hidden && *fields.hidden->at<std::uint8_t>(at) != 0))
                   selected.push_back(at);
               });
  return selected;
}

/// Builds a patch that owns its arrays.
class PatchMaker
{
public:
  PatchMaker(const ImageGeometry& geometry, PatchBatch& batch)
      : geometry_(geometry), batch_(batch), patch_(batch.patches.emplace_back())
  {
  }

  void addCells(const Box& samples, const GridCell& cell, const std::vector<Index3>& selected)
  {
    const Index3 strides = packedStrides(samples.size());
    const std::int64_t origin = offsetOf(samples.begin, strides);
    std::vector<std::int32_t> numbers(samples.count(), -1);
    auto* ids = keep<std::int32_t>(selected.size() * cell.corners.size());
    patch_.cells.idType = ScalarType::Int32;
    patch_.cells.runs.push_back({cell.shape, std::ssize(selected), ids});
    for (const Index3& first : selected)
      for (const Index3& corner : cell.corners)
      {
        const Index3 at{first[0] + corner[0], first[1] + corner[1], first[2] + corner[2]};
        std::int32_t& number = numbers[offsetOf(at, strides) - origin];
        if (number < 0)
        {
          number = static_cast<std::int32_t>(points_.size());
          points_.push_back(at);
        }
        *ids++ = number;
      }

    patch_.pointCount = std::ssize(points_);
    auto* shared = keep<std::uint64_t>(points_.size());
    patch_.sharedIds = shared;
    for (const Index3& at : points_)
    {
      bool onBorder = false;
      for (int axis = 0; axis < 3; ++axis)
        onBorder |= geometry_.dimensions[axis] > 1 &&
                    (at[axis] == samples.begin[axis] || at[axis] + 1 == samples.end[axis]);
      *shared++ = onBorder ? offsetOf(at, packedStrides(geometry_.dimensions)) + 1 : 0;
    }
  }

  void addFields(const GridFields& fields, const std::vector<Index3>& selected, bool valuesAtCells)
  {
    patch_.values = gather(fields.values, valuesAtCells ? selected : points_);
    for (std::size_t number = 0; number < fields.carried.size(); ++number)
      patch_.pointFields.push_back(gather(fields.pointField(number).view, points_));
    for (std::size_t number = 0; number < fields.cellFields.size(); ++number)
      patch_.cellFields.push_back(gather(fields.cellField(number).view, selected));
    if (fields.coordinates)
    {
      for (int axis = 0; axis < 3; ++axis)
        patch_.coordinates[axis] = gather((*fields.coordinates)[axis], points_);
      return;
    }
    auto* positions = keep<Point>(points_.size());
    for (int axis = 0; axis < 3; ++axis)
      patch_.coordinates[axis] = {ScalarType::Float64, positions->data() + axis, 3};
    for (const Index3& at : points_)
      *positions++ = geometry_.positionOf(at);
  }

private:
  template <typename T>
  T* keep(std::size_t count)
  {
    const auto values = std::make_shared<std::vector<T>>(count);
    batch_.storage.push_back(values);
    return values->data();
  }

  ArrayView gather(const GridView& view, const std::vector<Index3>& indices)
  {
    auto* out = keep<std::byte>(indices.size() * byteSize(view.type));
    std::vector<std::int64_t> offsets(indices.size());
    std::ranges::transform(indices, offsets.begin(),
                           [&](const Index3& at) { return view.offsetOf(at); });
    gatherValues({view.type, view.data}, offsets, out);
    return {view.type, out};
  }

  const ImageGeometry& geometry_;
  PatchBatch& batch_;
  MeshPatch& patch_;
  std::vector<Index3> points_;
};

} // namespace

PatchBatch BrickPatches::load(std::size_t batch)
{
  const BrickBatch bricks = bricks_->load(batch);
  const BrickGrid& grid = bricks_->grid();
  const GridCell cell(geometry_.dimensions, axisAligned_);
  PatchBatch result;
  for (const BrickRow& row : bricks.rows)
  {
    const Index3 last{row.first[0] + row.count - 1, row.first[1], row.first[2]};
    const Box samples = grid.corners(row.first).joined(grid.corners(last));
    if (row.fields.tiles)
      fillSkippedTiles(*row.fields.tiles, row.fields.values);
    const std::vector<Index3> selected =
        withScalarType(row.fields.values.type, [&]<typename T>(T)
                       { return selectCells<T>(row.fields, samples, cell, filter_); });
    if (selected.empty())
      continue;
    PatchMaker maker(geometry_, result);
    maker.addCells(samples, cell, selected);
    maker.addFields(row.fields, selected, filter_.valuesAtCells);
  }
  return result;
}

MeshSource gridAsMesh(const ImageGeometry& geometry,
                      const std::optional<GridCoordinates>& coordinates,
                      const std::optional<GridView>& ghostFlags)
{
  const Index3 size = geometry.dimensions;
  const Box cells = Box{{}, size}.cells();
  MeshSource mesh{product(size), cells.count(), {}, 0, {}};
  for (int axis = 0; axis < 3; ++axis)
    mesh.coordinates[axis] = Column::filledBy(ScalarType::Float64, mesh.pointCount,
                                              [=](std::int64_t first, std::int64_t count, void* out)
                                              {
                                                for (std::int64_t i = 0; i < count; ++i)
                                                {
                                                  const Index3 at = indexOf(first + i, size);
                                                  static_cast<double*>(out)[i] =
                                                      coordinates
                                                          ? (*coordinates)[axis].row(at).real(0)
                                                          : geometry.positionOf(at)[axis];
                                                }
                                              });

  mesh.chunkCount = (mesh.cellCount + MeshSource::cellsPerChunk - 1) / MeshSource::cellsPerChunk;
  mesh.chunk = [=, cell = GridCell(size, false)](std::size_t number)
  {
    CellChunk chunk{static_cast<std::int64_t>(number) * MeshSource::cellsPerChunk, {}};
    const std::int64_t count = std::min(MeshSource::cellsPerChunk, cells.count() - chunk.first);
    const std::vector<std::int64_t> corners = cell.offsets(packedStrides(size));
    const auto ids = std::make_shared<std::vector<std::int64_t>>();
    const auto ownFlags = std::make_shared<std::vector<std::uint8_t>>(count);
    for (std::int64_t i = 0; i < count; ++i)
    {
      const Index3 at = indexOf(chunk.first + i, cells.size());
      for (const std::int64_t corner : corners)
        ids->push_back(offsetOf(at, packedStrides(size)) + corner);
      (*ownFlags)[i] = ghostFlags ? *ghostFlags->at<std::uint8_t>(at) : 0;
    }
    chunk.cells = {
        ScalarType::Int64, {{cell.shape, count, ids->data()}}, ownFlags->data(), {ids, ownFlags}};
    return chunk;
  };
  return mesh;
}

} // namespace isoindex
