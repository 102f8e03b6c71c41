#include "Index/Input/WeldImages.h"

#include "Kernels/Amr/BoxTree.h"
#include "Kernels/Core/Vectors.h"

namespace isoindex
{

namespace
{

/// A block's place in the whole grid.
struct Tile
{
  int rank = 0;
  std::size_t number = 0; ///< Among its rank's blocks.
  Index3 first{};         ///< Of its own samples, with any ghosts.
  Box samples;            ///< Without ghosts.
};

/// The index in the lattice of `reference` at which the image's first sample lies, if there is one.
std::optional<Index3> placeOnLattice(const ImageGeometry& reference, const ImageGeometry& image)
{
  constexpr double tolerance = 1e-3; // Of a cell. Files give origins and spacings with few digits.
  if (image.direction != reference.direction)
    return std::nullopt;
  std::array<Point, 3> rows{};
  for (int row = 0; row < 3; ++row)
    for (int axis = 0; axis < 3; ++axis)
      rows[row][axis] = reference.direction[3 * row + axis] * reference.spacing[axis];
  const Point index = gradientOf(minus(image.positionOf({}), reference.origin), rows);
  Index3 place{};
  for (int axis = 0; axis < 3; ++axis)
  {
    const double drift = (image.spacing[axis] / reference.spacing[axis] - 1) *
                         static_cast<double>(image.dimensions[axis]);
    if (!(std::abs(index[axis]) < 1e9 &&
          std::abs(index[axis] - std::round(index[axis])) < tolerance &&
          std::abs(drift) < tolerance) ||
        (image.dimensions[axis] == 1) != (reference.dimensions[axis] == 1))
      return std::nullopt;
    place[axis] = std::llround(index[axis]);
  }
  return place;
}

void copyConverted(const GridView& from, const Box& box, const GridView& to)
{
  if (from.type == to.type)
    return copyBox(from, box, to);
  forEachIndex(box,
               [&](const Index3& at)
               {
                 setConverted(from.row(at), 0, to.type,
                              static_cast<std::byte*>(const_cast<void*>(to.row(at).data)));
               });
}

class TiledImage
{
public:
  /// The tiles must be in `spatialOrder`.
  TiledImage(Ranks& ranks, std::vector<Tile> tiles, std::vector<PartInput> own,
             const PartInput& whole)
      : ranks_(ranks), tiles_(std::move(tiles)), tree_(boxesOf(tiles_)), own_(std::move(own)),
        fields_(whole.fields), hasGhostFlags_(whole.hasGhostFlags)
  {
  }

  static std::vector<Box> boxesOf(std::span<const Tile> tiles)
  {
    std::vector<Box> boxes;
    std::ranges::transform(tiles, std::back_inserter(boxes), &Tile::samples);
    return boxes;
  }

  Slab pull(const Box& wanted) const
  {
    std::vector<Message> toEach(ranks_.count());
    for (int rank = 0; const Box& box : ranks_.allOf(wanted))
    {
      if (rank != ranks_.rank())
        forEachTile(box, [&](const Tile& tile) { send(tile, box, toEach[rank]); });
      ++rank;
    }
    std::vector<Message> received = ranks_.exchange(std::move(toEach));
    if (wanted.isEmpty())
      return {};

    Slab slab = emptySlab(wanted);
    forEachTile(wanted,
                [&](const Tile& tile)
                {
                  if (tile.rank == ranks_.rank())
                    return copyTile(tile, wanted, slab);
                  std::vector<std::byte> aligned;
                  forEachArray(tile, wanted, slab,
                               [&](const GridView& to, const Box& box)
                               {
                                 aligned.resize(box.count() * byteSize(to.type));
                                 std::memcpy(aligned.data(),
                                             received[tile.rank].takeBytes(aligned.size()),
                                             aligned.size());
                                 copyBox(GridView::packed(to.type, aligned.data(), box), box, to);
                               });
                });
    return slab;
  }

private:
  template <typename Function>
  void forEachTile(const Box& wanted, Function function) const
  {
    if (!wanted.isEmpty())
      tree_.forEachOverlap(wanted, [&](std::uint32_t number) { function(tiles_[number]); });
  }

  static Box commonPart(const Tile& tile, const Box& wanted, bool atCells)
  {
    return atCells ? tile.samples.cells().within(wanted.cells()) : tile.samples.within(wanted);
  }

  /// Calls `function(view, box)` with each array of the slab, and the part that the tile has of it.
  template <typename Function>
  void forEachArray(const Tile& tile, const Box& wanted, const Slab& slab, Function function) const
  {
    for (std::size_t field = 0; field < fields_.size(); ++field)
      if (const Box box = commonPart(tile, wanted, fields_[field].source.atCells()); !box.isEmpty())
        for (const GridView& view : slab.fields[field])
          function(view, box);
    if (const Box cells = tile.samples.cells().within(wanted); slab.ghostFlags && !cells.isEmpty())
      function(*slab.ghostFlags, cells);
  }

  Slab emptySlab(const Box& wanted) const
  {
    Slab slab;
    const auto add =
        [&](const std::shared_ptr<Column::Buffer>& values, ScalarType type, const Box& box)
    {
      slab.storage.push_back(values);
      return GridView::packed(type, values->data(), box);
    };
    for (const FieldInput& input : fields_)
    {
      const Box box = input.source.atCells() ? wanted.cells() : wanted;
      std::generate_n(
          std::back_inserter(slab.fields.emplace_back()), input.source.components,
          [&]
          { return add(missingValues(input.source.type, box.count()), input.source.type, box); });
    }
    if (hasGhostFlags_)
      slab.ghostFlags =
          add(std::make_shared<Column::Buffer>(wanted.count(), std::byte{ghostFlag::hidden}),
              ScalarType::UInt8, wanted);
    return slab;
  }

  void copyTile(const Tile& tile, const Box& wanted, const Slab& to) const
  {
    const PartInput& part = own_[tile.number];
    Slab from = part.pull({{}, part.shape.image.dimensions});
    from.forEachView([&](GridView& view) { view.box = view.box.from(Box{tile.first, {}}.size()); });
    for (std::size_t field = 0; field < fields_.size(); ++field)
    {
      const Box box = commonPart(tile, wanted, fields_[field].source.atCells());
      if (const std::optional own = placeOfField(part.fields, fields_[field]);
          own && !box.isEmpty())
        for (std::size_t component = 0; component < to.fields[field].size(); ++component)
          copyConverted(from.fields[*own][component], box, to.fields[field][component]);
    }
    static constexpr std::uint8_t shown = 0;
    if (const Box cells = tile.samples.cells().within(wanted); to.ghostFlags && !cells.isEmpty())
      copyBox(from.ghostFlags.value_or(GridView{ScalarType::UInt8, &shown, cells, {}}), cells,
              *to.ghostFlags);
  }

  void send(const Tile& tile, const Box& wanted, Message& message) const
  {
    if (tile.rank != ranks_.rank())
      return;
    Slab slab = emptySlab(tile.samples);
    copyTile(tile, tile.samples, slab);
    std::vector<std::byte> bytes;
    forEachArray(tile, wanted, slab,
                 [&](const GridView& view, const Box& box)
                 {
                   bytes.resize(box.count() * byteSize(view.type));
                   packBox(view, box, bytes.data());
                   message.putBytes(bytes.data(), bytes.size());
                 });
  }

  Ranks& ranks_;
  std::vector<Tile> tiles_;
  BoxTree tree_;
  std::vector<PartInput> own_;
  std::vector<FieldInput> fields_;
  bool hasGhostFlags_;
};

/// In the lattice of the first block. Empty unless all are on it.
std::vector<Tile> tilesOf(std::span<const PieceMetadata> all)
{
  std::vector<Tile> tiles;
  for (const PieceMetadata& block : all)
  {
    const std::optional first = block.shape.kind == GridKind::Image
                                    ? placeOnLattice(all.front().shape.image, block.shape.image)
                                    : std::nullopt;
    if (!first)
      return {};
    const std::size_t number =
        !tiles.empty() && tiles.back().rank == block.rank ? tiles.back().number + 1 : 0;
    tiles.push_back({block.rank, number, *first,
                     block.ownSamples().from(Box{*first, block.shape.image.first}.size())});
  }
  return tiles;
}

bool anyOverlap(std::span<const Tile> tiles)
{
  std::vector<Box> cells;
  for (const Tile& tile : tiles)
    cells.push_back(tile.samples.cells());
  const BoxTree tree(cells);
  std::size_t overlaps = 0;
  for (const Box& box : cells)
    tree.forEachOverlap(box, [&](std::uint32_t) { ++overlaps; });
  return overlaps > cells.size();
}

} // namespace

std::optional<PartInput> weldImages(Ranks& ranks, std::span<const PieceMetadata> all,
                                    const std::vector<PartInput>& own,
                                    std::vector<FieldInput> fields)
{
  const std::vector<Tile> given = tilesOf(all);
  if (given.empty())
    return std::nullopt;
  Box whole = given.front().samples;
  double filled = 0;
  for (const Tile& tile : given)
  {
    whole = whole.joined(tile.samples);
    filled += static_cast<double>(tile.samples.cells().count());
  }
  double cells = 1;
  for (int axis = 0; axis < 3; ++axis)
  {
    cells *= static_cast<double>(whole.cells().size()[axis]);
    if (all.front().shape.image.dimensions[axis] == 1 && whole.size()[axis] > 1)
      return std::nullopt;
  }
  if (8 * filled < cells)
    return std::nullopt;

  std::vector<Tile> tiles;
  for (const std::uint32_t number : spatialOrder(TiledImage::boxesOf(given)))
  {
    Tile& tile = tiles.emplace_back(given[number]);
    tile.first = Box{whole.begin, tile.first}.size();
    tile.samples = tile.samples.from(whole.begin);
  }

  PartInput part;
  part.shape.image = all.front().shape.image;
  part.shape.image.first = whole.begin;
  part.shape.image.dimensions = whole.size();
  part.coordinateType = all.front().coordinateType;
  part.fields = std::move(fields);
  part.hasGhostFlags = filled != cells || anyOverlap(tiles) ||
                       std::ranges::any_of(all, &PieceMetadata::flagsOwnCells);
  part.bytesPerSample = 1;
  for (const FieldInput& input : part.fields)
    part.bytesPerSample += input.source.components * byteSize(input.source.type);
  part.pull = [image = std::make_shared<TiledImage>(ranks, std::move(tiles), own, part)](
                  const Box& wanted) { return image->pull(wanted); };
  return part;
}

} // namespace isoindex
