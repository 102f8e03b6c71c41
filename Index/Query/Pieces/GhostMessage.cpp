#include "Index/Query/Pieces/GhostMessage.h"

namespace isoindex
{
namespace
{

using Bytes = std::vector<std::byte>;
using TuplesByName = std::map<std::string, Bytes>;

void putTuples(std::span<const ResultArray> arrays, std::int64_t index, Message& message)
{
  message.put(arrays.size());
  for (const ResultArray& array : arrays)
  {
    message.put(array.field.name);
    message.put(Bytes(array.tuple(index).begin(), array.tuple(index).end()));
  }
}

TuplesByName takeTuples(Message& message)
{
  TuplesByName tuples;
  for (auto left = message.take<std::size_t>(); left > 0; --left)
  {
    Bytes& bytes = tuples[message.take<std::string>()];
    bytes = message.take<Bytes>();
  }
  return tuples;
}

void appendTuples(const TuplesByName& tuples, std::span<ResultArray> arrays)
{
  for (ResultArray& array : arrays)
  {
    const auto found = tuples.find(array.field.name);
    const bool fits = found != tuples.end() && found->second.size() == array.tupleBytes();
    array.appendBytes(fits ? found->second : Bytes(array.tupleBytes()));
  }
}

/// VTK's flag for a duplicate point or cell is 1.
void addGhostArray(std::span<const std::uint8_t> isGhost, std::vector<ResultArray>& arrays)
{
  arrays.emplace_back(Field{"vtkGhostType", ScalarType::UInt8}).appendBytes(std::as_bytes(isGhost));
}

} // namespace

void putGhostCells(const ResultMesh& mesh, std::span<const std::int64_t> globalIds,
                   const std::set<CellAddress>& cells, Message& message)
{
  std::set<std::int64_t> points;
  for (const auto& [list, cell] : cells)
    for (const std::int64_t point : mesh.cells[list].pointsOf(cell))
      points.insert(point);
  message.put(points.size());
  for (const std::int64_t point : points)
  {
    message.put(globalIds[point]);
    message.put(mesh.position(point));
    putTuples(mesh.pointFields, point, message);
  }

  message.put(cells.size());
  CellExtras extras(mesh.cells.front());
  for (const auto& [list, cell] : cells)
  {
    std::vector<std::int64_t> ids = mesh.cells[list].pointsOf(cell);
    for (std::int64_t& id : ids)
      id = globalIds[id];
    message.put(list);
    message.put(ids);
    putTuples(mesh.cells[list].fields, cell, message);
    if (mesh.isSurface())
      continue;
    const std::span extra = extras.of(cell);
    message.put(mesh.cells[list].types.as<std::uint8_t>()[cell]);
    message.put(std::vector(extra.begin(), extra.end()));
  }
}

GhostReceiver::GhostReceiver(ResultMesh& mesh, std::vector<std::uint8_t> isCopy)
    : mesh_(mesh), isCopy_(std::move(isCopy))
{
  for (const CellList& list : mesh.cells)
    ownCellCounts_.push_back(list.count);
}

void GhostReceiver::take(Message& message)
{
  for (auto left = message.take<std::size_t>(); left > 0; --left)
    takePoint(message);
  for (auto left = message.take<std::size_t>(); left > 0; --left)
    takeCell(message);
}

void GhostReceiver::takePoint(Message& message)
{
  const bool isNew = known_.emplace(message.take<std::int64_t>(), mesh_.pointCount()).second;
  const auto position = message.take<Point>();
  const TuplesByName tuples = takeTuples(message);
  if (!isNew)
    return;
  mesh_.points.appendValues(position);
  appendTuples(tuples, mesh_.pointFields);
  isCopy_.push_back(1);
}

void GhostReceiver::takeCell(Message& message)
{
  CellList& list = mesh_.cells.at(message.take<std::size_t>());
  auto ids = message.take<std::vector<std::int64_t>>();
  for (std::int64_t& id : ids)
    id = known_.at(id);
  list.append(ids);
  appendTuples(takeTuples(message), list.fields);
  if (mesh_.isSurface())
    return;
  list.types.appendValues(std::array{message.take<std::uint8_t>()});
  if (const auto extra = message.take<std::vector<std::int64_t>>(); !extra.empty())
  {
    list.extras.insert(list.extras.end(), {list.count - 1, std::ssize(extra)});
    list.extras.insert(list.extras.end(), extra.begin(), extra.end());
  }
}

void GhostReceiver::finish()
{
  if (isCopy_.empty())
    return;
  addGhostArray(isCopy_, mesh_.pointFields);
  for (std::size_t list = 0; list < mesh_.cells.size(); ++list)
  {
    std::vector<std::uint8_t> isGhost(ownCellCounts_[list], 0);
    isGhost.resize(mesh_.cells[list].count, 1);
    addGhostArray(isGhost, mesh_.cells[list].fields);
  }
}

} // namespace isoindex
