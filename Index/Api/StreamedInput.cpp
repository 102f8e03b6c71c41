#include "Index/Api/StreamedInput.h"

#include "Index/Api/DataTypes.h"
#include "Index/Api/DatasetView.h"
#include "Kernels/Fields/FillValues.h"

namespace isoindex
{

namespace
{

/// Reads one field, with the fill values replaced.
struct FieldReader
{
  bool hasFills() const
  {
    return withScalarType(scalarTypeOf(field.type),
                          [&]<typename T>(T) { return !fillsOf<T>(fillValues).empty(); });
  }

  ScalarType type() const
  {
    return hasFills() ? interpolatedType(scalarTypeOf(field.type)) : scalarTypeOf(field.type);
  }

  /// Whatever makes the values may need a few copies of them.
  std::size_t bytesPerSample() const
  {
    return (hasFills() ? 4 : 3) * byteSize(type()) * field.components;
  }

  std::vector<GridView> read(const Box& samples, Slab& slab) const
  {
    const Box box = field.association == Association::Cells ? samples.cells() : samples;
    const StridedValues values = field.read(box.begin, box.end);
    const ArrayView first{scalarTypeOf(field.type), values.data};
    if (values.data == nullptr ||
        reinterpret_cast<std::uintptr_t>(values.data) % byteSize(first.type) != 0)
      throw BadMesh("the field \"" + field.name + "\" has a pointer that is null or not aligned");
    const auto [x, y, z, next] = values.strides;
    std::vector<GridView> views;
    for (int component = 0; component < field.components; ++component)
    {
      const GridView view{first.type, first.from(component * next).data, box, {x, y, z}};
      views.push_back(hasFills() ? withoutFills(view, slab) : view);
    }
    if (!hasFills())
      slab.storage.push_back(values.owner);
    return views;
  }

  GridView withoutFills(const GridView& view, Slab& slab) const
  {
    const auto buffer = std::make_shared<Column::Buffer>(view.box.count() * byteSize(type()));
    slab.storage.push_back(buffer);
    const auto replace = [&]<typename T>(T)
    {
      std::vector<T> packed(view.box.count());
      packBox(view, view.box, packed.data());
      return replaceFills<T>(packed, fillsOf<T>(fillValues),
                             reinterpret_cast<Interpolated<T>*>(buffer->data()));
    };
    if (!withScalarType(view.type, replace))
      throw BadMesh("FillValue would round the 64-bit integers of \"" + field.name + "\"");
    return GridView::packed(type(), buffer->data(), view.box);
  }

  StreamedField field;
  std::vector<double> fillValues;
};

/// The points in the order of their ids. They are read a layer at a time, and the last is kept.
std::array<Column, 3> columnsOfPoints(const FieldReader& points, const Index3& size)
{
  const auto layer = std::make_shared<Slab>();
  std::array<Column, 3> columns;
  for (int axis = 0; axis < 3; ++axis)
    columns[axis] = Column::filledBy(
        points.type(), product(size),
        [=](std::int64_t first, std::int64_t count, void* out)
        {
          for (std::int64_t id = first; id < first + count;)
          {
            const Index3 at{id % size[0], id / size[0] % size[1], id / (size[0] * size[1])};
            if (layer->fields.empty() || layer->fields[0][0].box.begin[2] != at[2])
            {
              *layer = {};
              layer->fields.push_back(
                  points.read({{0, 0, at[2]}, {size[0], size[1], at[2] + 1}}, *layer));
            }
            const std::int64_t run = std::min(size[0] - at[0], first + count - id);
            packValues(layer->fields[0][axis].row(at), run,
                       static_cast<std::byte*>(out) + (id - first) * byteSize(points.type()));
            id += run;
          }
        });
  return columns;
}

/// Sets the shape, and returns the reader of a curvilinear grid's points.
std::optional<FieldReader> takeStreamedGrid(const StreamedBlock& block, PartInput& part)
{
  const auto* curved = std::get_if<StreamedCurvilinearGrid>(&block.grid);
  Dataset plain;
  if (const auto* axes = std::get_if<RectilinearGrid>(&block.grid))
    plain.grid = *axes;
  else
    plain.grid =
        curved != nullptr ? ImageGrid{curved->dimensions} : std::get<ImageGrid>(block.grid);
  const DatasetView view(plain);
  if (view.isEmpty())
    throw BadMesh("a grid has no point");
  part.shape = view.shape();
  part.coordinateType =
      part.shape.kind == GridKind::Rectilinear ? ScalarType::Float64 : ScalarType::Float32;
  if (curved == nullptr)
    return std::nullopt;

  const FieldReader points{curved->points, {}};
  if (points.field.components != 3 || points.field.type < DataType::Float32 ||
      points.field.type > DataType::Float64 || !points.field.read ||
      points.field.association != Association::Points)
    throw BadMesh("a grid's points need three floats or doubles each");
  part.shape.kind = GridKind::Curvilinear;
  part.coordinateType = points.type();
  part.mesh.pointCount = product(curved->dimensions);
  part.mesh.coordinates = columnsOfPoints(points, curved->dimensions);
  return points;
}

PartInput streamedPart(const StreamedBlock& block, FieldChoice& choice,
                       const std::vector<double>& fillValues)
{
  PartInput part;
  const std::optional<FieldReader> points = takeStreamedGrid(block, part);
  std::vector<Field> offered;
  for (const StreamedField& given : block.fields)
  {
    if (given.type > DataType::Float64 || !given.read)
      throw BadMesh("the field \"" + given.name + "\" has an unknown type, or nothing to read it");
    Field field{given.name, FieldReader{given, fillValues}.type(), given.components,
                given.association};
    if (given.isActive)
      field.add(FieldRole::Scalars);
    checkField(field, offered);
    offered.push_back(std::move(field));
  }
  part.fields = choice.choose(offered);
  choice.note(part.fields);

  std::vector<FieldReader> readers;
  part.bytesPerSample = points ? points->bytesPerSample() : 1;
  for (const FieldInput& input : part.fields)
  {
    readers.push_back(
        {block.fields[std::ranges::find(offered, input.source) - offered.begin()], fillValues});
    part.bytesPerSample += readers.back().bytesPerSample();
  }
  part.pull = [points, readers](const Box& samples)
  {
    Slab slab;
    if (samples.isEmpty())
      return slab;
    for (const FieldReader& reader : readers)
      slab.fields.push_back(reader.read(samples, slab));
    if (points)
      std::ranges::copy(points->read(samples, slab), slab.coordinates.emplace().begin());
    return slab;
  };
  return part;
}

} // namespace

StepInput streamedStep(const std::vector<StreamedBlock>& blocks, FieldChoice& choice,
                       const std::vector<double>& fillValues)
{
  StepInput step;
  const bool isPlain = blocks.size() == 1 && blocks.front().name.empty();
  if (!isPlain)
    step.layout.nodes = {{LayoutNode::Kind::MultiBlock, {}, blocks.size()}};
  for (const StreamedBlock& block : blocks)
  {
    step.parts.push_back(streamedPart(block, choice, fillValues));
    if (!isPlain)
      step.layout.nodes.push_back({LayoutNode::Kind::Part, block.name});
  }
  return step;
}

StepInput StreamedSeries::step(std::optional<double> time, const Progress& /*progress*/)
{
  StepInput input =
      streamedStep(series_.step(std::ranges::find(series_.times, time) - series_.times.begin()),
                   choice_, fillValues_);
  input.time = time;
  return input;
}

void StreamedSeries::requireFields() const
{
  try
  {
    choice_.requireSeen();
  }
  catch (const Error& cause)
  {
    throw InputError(cause.what());
  }
}

} // namespace isoindex
