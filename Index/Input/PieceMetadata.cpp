#include "Index/Input/PieceMetadata.h"

namespace isoindex
{
namespace
{

void putField(const Field& field, Message& message)
{
  message.put(field.name);
  message.put(field.type);
  message.put(field.components);
  message.put(field.association);
  message.put(field.componentNames);
  message.put(field.isText);
  message.put(field.roles);
}

Field takeField(Message& message)
{
  return {message.take<std::string>(),
          message.take<ScalarType>(),
          message.take<int>(),
          message.take<Association>(),
          message.take<std::vector<std::string>>(),
          message.take<bool>(),
          message.take<std::uint8_t>()};
}

/// The bounding box of the cells that are not ghosts. If all are ghosts, it returns all cells.
Box withoutGhosts(const GridView& ghostFlags, const Box& cells)
{
  std::optional<Box> own;
  forEachRow(cells,
             [&](const Index3& start)
             {
               const auto* row = ghostFlags.at<std::uint8_t>(start);
               Box box{start, {cells.end[0], start[1] + 1, start[2] + 1}};
               while (!box.isEmpty() && (row[box.begin[0]] & ghostFlag::duplicate) != 0)
                 ++box.begin[0];
               while (!box.isEmpty() && (row[box.end[0] - 1] & ghostFlag::duplicate) != 0)
                 --box.end[0];
               if (!box.isEmpty())
                 own = own.value_or(box).joined(box);
             });
  return own.value_or(cells);
}

} // namespace

PieceMetadata PieceMetadata::of(const PartInput& part)
{
  PieceMetadata metadata{0, part.shape, part.coordinateType, part.fields, {}, part.hasGhostFlags};
  metadata.fieldData = part.fieldData;
  if (part.shape.isMesh())
    return metadata;
  const Box samples{{}, part.shape.image.dimensions};
  Box own = samples.cells();
  if (const Slab slab = part.pull(samples); slab.ghostFlags)
  {
    const GridView& ghostFlags = *slab.ghostFlags;
    own = withoutGhosts(ghostFlags, own);
    const std::vector<std::uint8_t> none(own.size()[0]);
    forEachRow(own,
               [&](const Index3& start)
               {
                 metadata.flagsOwnCells |=
                     std::memcmp(ghostFlags.at<std::uint8_t>(start), none.data(), none.size()) != 0;
               });
  }
  const Index3& first = part.shape.image.first;
  metadata.ownCells = own.from({-first[0], -first[1], -first[2]});
  for (int axis = 0; part.coordinates && axis < 3; ++axis)
    metadata.firstPoint[axis] = (*part.coordinates)[axis].row(own.begin).real(0);
  return metadata;
}

Box PieceMetadata::extent() const
{
  const auto& [x, y, z] = shape.image.first;
  return Box{{}, shape.image.dimensions}.from({-x, -y, -z});
}

void PieceMetadata::ownAll()
{
  ownCells = extent().cells();
  flagsOwnCells = hasGhostFlags;
}

void PieceMetadata::put(Message& message) const
{
  message.put(shape.kind);
  message.put(shape.image);
  for (const std::vector<double>& axis : shape.axes)
    message.put(axis);
  message.put(coordinateType);
  putFields(fields, message);
  message.put(ownCells);
  message.put(hasGhostFlags);
  message.put(flagsOwnCells);
  message.put(firstPoint);
  message.put(fieldData.size());
  for (const DataArray& array : fieldData)
  {
    putField(array.field, message);
    message.put(array.bytes);
  }
}

PieceMetadata PieceMetadata::take(Message& message, int rank)
{
  PieceMetadata metadata;
  metadata.rank = rank;
  metadata.shape.kind = message.take<GridKind>();
  metadata.shape.image = message.take<ImageGeometry>();
  for (std::vector<double>& axis : metadata.shape.axes)
    axis = message.take<std::vector<double>>();
  metadata.coordinateType = message.take<ScalarType>();
  metadata.fields = takeFields(message);
  metadata.ownCells = message.take<Box>();
  metadata.hasGhostFlags = message.take<bool>();
  metadata.flagsOwnCells = message.take<bool>();
  metadata.firstPoint = message.take<Point>();
  for (auto left = message.take<std::size_t>(); left > 0; --left)
    metadata.fieldData.push_back({takeField(message), message.take<std::string>()});
  return metadata;
}

PartInput PieceMetadata::emptyPiece() const
{
  PartInput piece;
  piece.shape = shape;
  piece.coordinateType = coordinateType;
  piece.fields = fields;
  piece.hasGhostFlags = hasGhostFlags;
  piece.fieldData = fieldData;
  piece.pull = [](const Box&) { return Slab(); };
  piece.mesh.coordinates.fill(Column::of({coordinateType}, 0));
  for (const FieldInput& input : fields)
    piece.columns.emplace_back(input.source.components, Column::of({input.source.type}, 0));
  return piece;
}

void putFields(std::span<const FieldInput> fields, Message& message)
{
  message.put(fields.size());
  for (const FieldInput& input : fields)
  {
    putField(input.source, message);
    putField(input.field, message);
    message.put(input.pick);
  }
}

std::vector<FieldInput> takeFields(Message& message)
{
  std::vector<FieldInput> fields;
  for (auto left = message.take<std::size_t>(); left > 0; --left)
  {
    FieldInput& input = fields.emplace_back(takeField(message));
    input.field = takeField(message);
    input.pick = message.take<std::optional<int>>();
  }
  return fields;
}

void putLayout(const Layout& layout, Message& message)
{
  message.put(layout.assembly);
  message.put(layout.nodes.size());
  for (const LayoutNode& node : layout.nodes)
  {
    message.put(node.kind);
    message.put(node.name ? std::vector{*node.name} : std::vector<std::string>());
    message.put(node.children);
  }
}

Layout takeLayout(Message& message)
{
  Layout layout{{}, message.take<std::string>()};
  layout.nodes.resize(message.take<std::size_t>());
  for (LayoutNode& node : layout.nodes)
  {
    node.kind = message.take<LayoutNode::Kind>();
    for (const std::string& name : message.take<std::vector<std::string>>())
      node.name = name;
    node.children = message.take<std::size_t>();
  }
  return layout;
}

} // namespace isoindex
