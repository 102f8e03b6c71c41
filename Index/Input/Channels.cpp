#include "Index/Input/Channels.h"

#include "Kernels/Fields/Magnitude.h"

namespace isoindex
{
namespace
{

Column plainColumn(const PartInput& part, std::size_t field, int component)
{
  const std::vector<Column>& components = part.columns[field];
  const std::size_t wanted = part.fields[field].pick.value_or(component);
  return wanted < components.size() ? components[wanted] : magnitudeOf(components);
}

} // namespace

std::vector<ChannelSpec> channelSpecsOf(const PartInput& part)
{
  std::vector<ChannelSpec> specs;
  for (std::size_t number = 0; number < part.fields.size(); ++number)
  {
    const Field& field = part.fields[number].field;
    for (int pass = 0; pass < (field.atCells() && !part.shape.isAmr() ? 2 : 1); ++pass)
      for (int component = 0; component < field.channelCount(); ++component)
        specs.push_back({number, component, pass == 1});
  }
  return specs;
}

Channels::Pieces* Channels::piecesAround(std::size_t part)
{
  if (pieces_ && std::ranges::binary_search(pieces_->parts, part))
    return &*pieces_;
  std::vector<std::size_t> parts;
  std::vector<MeshSource> meshes;
  for (std::size_t other = 0; other < parts_.size(); ++other)
    if (other == part || (parts_[part].pieceOf && parts_[other].pieceOf == parts_[part].pieceOf))
    {
      parts.push_back(other);
      meshes.push_back(parts_[other].mesh);
    }
  if (parts.size() == 1 && !parts_[part].shape.isMesh())
    return nullptr;
  return &pieces_.emplace(Pieces{parts, PieceSeams(ranks_, std::move(meshes), memory_), {}});
}

const std::vector<JoinedValue>& Channels::joined(std::size_t part, const ChannelSpec& spec)
{
  static const std::vector<JoinedValue> none;
  Pieces* const pieces = piecesAround(part);
  if (pieces == nullptr)
    return none;
  const Field& field = parts_[part].fields[spec.field].field;
  auto& byPiece = pieces->byChannel[{field.name, spec.component}];
  if (byPiece.empty())
  {
    std::vector<std::optional<Column>> columns;
    for (const std::size_t piece : pieces->parts)
    {
      const std::vector<FieldInput>& fields = parts_[piece].fields;
      const auto same = std::ranges::find_if(fields,
                                             [&](const FieldInput& other)
                                             {
                                               return other.field.name == field.name &&
                                                      other.field.atCells() &&
                                                      other.field.components == field.components;
                                             });
      columns.emplace_back();
      if (same != fields.end())
        columns.back() = plainColumn(parts_[piece], same - fields.begin(), spec.component);
    }
    byPiece = pieces->seams.join(columns);
  }
  return byPiece[std::ranges::lower_bound(pieces->parts, part) - pieces->parts.begin()];
}

Column Channels::column(std::size_t part, const ChannelSpec& spec)
{
  if (const FieldInput& input = parts_[part].fields[spec.field]; spec.averaged && input.hasAverages)
    return parts_[part].averages[spec.field][input.pick.value_or(spec.component)];
  Column plain = plainColumn(parts_[part], spec.field, spec.component);
  return spec.averaged ? averageToPoints(parts_[part].mesh, plain, joined(part, spec)) : plain;
}

GridView Channels::view(std::size_t part, const ChannelSpec& spec, const Slab& slab,
                        const Box& samples, std::array<Column::Buffer, 2>& buffers)
{
  const PartInput& input = parts_[part];
  const Index3& dimensions = input.shape.image.dimensions;
  const Box box = spec.averaged         ? samples.grown(1, 1, {{}, dimensions}).cells()
                  : spec.atCells(input) ? samples.cells()
                                        : samples;
  const std::vector<GridView>& components = slab.fields[spec.field];
  const std::size_t wanted = input.fields[spec.field].pick.value_or(spec.component);
  if (spec.averaged && input.fields[spec.field].hasAverages)
    return slab.averages[spec.field][wanted];
  const GridView plain =
      wanted < components.size() ? components[wanted] : magnitudeOf(components, box, buffers[0]);
  return spec.averaged ? averageToSamples(dimensions, plain, slab.ghostFlags, joined(part, spec),
                                          samples, buffers[1])
                       : plain;
}

} // namespace isoindex
