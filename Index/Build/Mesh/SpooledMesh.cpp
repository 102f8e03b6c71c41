#include "Index/Build/Mesh/SpooledMesh.h"

#include "Index/Build/External/ExternalLookup.h"

namespace isoindex
{

void SpooledMesh::SpooledColumn::append(const Column& column) const
{
  constexpr std::int64_t perWindow = 1 << 13;
  Column::Buffer buffer;
  Column::Buffer packed;
  for (std::int64_t first = 0; first < column.size; first += perWindow)
  {
    const std::int64_t count = std::min(perWindow, column.size - first);
    packed.resize(count * byteSize(type));
    packValues(column.window(first, count, buffer), count, packed.data());
    bytes->append(packed);
  }
}

Column SpooledMesh::SpooledColumn::column() const
{
  return columnOf<std::byte>(bytes, type);
}

SpooledMesh::SpooledMesh(ScratchSpace& space) : space_(space), words_(space) {}

SpooledMesh::~SpooledMesh()
{
  columns_.push_back(coordinates_);
  for (const std::vector<SpooledColumn>& components : columns_)
    for (const SpooledColumn& column : components)
      column.bytes->clear();
  words_.clear();
}

void SpooledMesh::start(const PartInput& piece)
{
  const auto spooled = [&](const Column& column) {
    return SpooledColumn{column.type, std::make_shared<Spool<std::byte>>(space_)};
  };
  fields_ = piece.fields;
  std::ranges::transform(piece.mesh.coordinates, std::back_inserter(coordinates_), spooled);
  for (const std::vector<Column>& components : piece.columns)
    std::ranges::transform(components, std::back_inserter(columns_.emplace_back()), spooled);
}

void SpooledMesh::append(const PartInput& piece, std::int64_t firstPoint)
{
  if (coordinates_.empty())
    start(piece);
  const auto appendAll = [](const std::vector<SpooledColumn>& own, std::span<const Column> given)
  {
    if (!std::ranges::equal(own, given, {}, &SpooledColumn::type, &Column::type))
      throw BadMesh("its pieces differ in the type of their points or of a field");
    for (std::size_t i = 0; i < own.size(); ++i)
      own[i].append(given[i]);
  };
  if (!std::ranges::equal(fields_, piece.fields, {}, &FieldInput::field, &FieldInput::field))
    throw BadMesh("its pieces differ in their fields");
  appendAll(coordinates_, piece.mesh.coordinates);
  for (std::size_t field = 0; field < columns_.size(); ++field)
    appendAll(columns_[field], piece.columns[field]);
  pointCount_ += piece.mesh.pointCount;
  for (std::size_t number = 0; number < piece.mesh.chunkCount; ++number)
    appendCells(piece.mesh.chunk(number).cells, firstPoint);
}

void SpooledMesh::appendCells(const Cells& cells, std::int64_t firstPoint)
{
  const std::uint64_t firstWord = words_.size();
  words_.add(std::ssize(cells.runs));
  for (const CellRun& run : cells.runs)
    words_.append(
        std::array<std::int64_t, 4>{run.shape.type, run.shape.points, run.shape.extra, run.count});
  forEachCell(cells, pointCount_ - firstPoint,
              [&](std::int64_t, const CellShape& shape, const auto* ids)
              {
                for (std::int64_t i = 0; i < shape.length(); ++i)
                  words_.add(ids[i] + (i < shape.points ? firstPoint : 0));
              });
  if (cells.ghostFlags != nullptr)
  {
    std::vector<std::int64_t> ghostFlags(cells.count() / sizeof(std::int64_t) + 1);
    std::memcpy(ghostFlags.data(), cells.ghostFlags, cells.count());
    words_.append(ghostFlags);
  }
  chunks_.push_back({cellCount_, firstWord, words_.size() - firstWord});
  cellCount_ += cells.count();
}

CellChunk SpooledMesh::readChunk(std::size_t number) const
{
  const ChunkPlace& place = chunks_[number];
  const auto words = std::make_shared<std::vector<std::int64_t>>(place.words);
  words_.read(place.firstWord, *words);
  CellChunk chunk{place.firstCell, {ScalarType::Int64, {}, nullptr, {words}}};
  const std::int64_t* head = words->data() + 1;
  const std::int64_t* next = head + 4 * words->front();
  for (std::int64_t run = 0; run < words->front(); ++run, head += 4)
  {
    const CellShape shape{static_cast<std::uint8_t>(head[0]), head[1], head[2]};
    chunk.cells.runs.push_back({shape, head[3], next});
    next += head[3] * shape.length();
  }
  if (next < words->data() + words->size())
    chunk.cells.ghostFlags = reinterpret_cast<const std::uint8_t*>(next);
  return chunk;
}

PartInput SpooledMesh::whole() const
{
  PartInput part;
  part.shape.kind = GridKind::Mesh;
  part.fields = fields_;
  part.mesh = {pointCount_, cellCount_, {}, chunks_.size(), [this](std::size_t number) {
                 return readChunk(number);
               }};
  std::ranges::transform(coordinates_, part.mesh.coordinates.begin(), &SpooledColumn::column);
  part.coordinateType = part.mesh.coordinates[0].type;
  for (const std::vector<SpooledColumn>& components : columns_)
    std::ranges::transform(components, std::back_inserter(part.columns.emplace_back()),
                           &SpooledColumn::column);
  return part;
}

} // namespace isoindex
