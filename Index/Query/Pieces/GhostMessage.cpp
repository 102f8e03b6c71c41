#include "Index/Query/Pieces/GhostMessage.h"

#include "Filters/Pieces/OutputCells.h"

#include <vtkCellData.h>
#include <vtkPointData.h>
#include <vtkUnsignedCharArray.h>

namespace isoindex
{
namespace
{

std::vector<vtkDataArray*> arraysOf(vtkFieldData* fields)
{
  std::vector<vtkDataArray*> arrays(fields->GetNumberOfArrays());
  for (int number = 0; number < std::ssize(arrays); ++number)
    arrays[number] = fields->GetArray(number);
  return arrays;
}

std::size_t tupleBytes(vtkDataArray* array)
{
  return array->GetDataTypeSize() * array->GetNumberOfComponents();
}

std::string_view tuplesOf(vtkDataArray* array, vtkIdType first, vtkIdType count)
{
  return {static_cast<const char*>(array->GetVoidPointer(first * array->GetNumberOfComponents())),
          count * tupleBytes(array)};
}

void putTuples(std::span<vtkDataArray* const> arrays, vtkIdType index, Message& message)
{
  message.put(arrays.size());
  for (vtkDataArray* array : arrays)
  {
    message.put(std::string(array->GetName()));
    message.put(std::string(tuplesOf(array, index, 1)));
  }
}

template <typename Tuples>
std::string tupleFor(vtkDataArray* array, const Tuples& tuples)
{
  const auto found = tuples.find(array->GetName());
  return found != tuples.end() && found->second.size() == tupleBytes(array)
             ? found->second
             : std::string(tupleBytes(array), 0);
}

void appendBytes(std::string_view bytes, vtkDataArray* array)
{
  if (bytes.empty())
    return;
  void* out =
      array->WriteVoidPointer(array->GetNumberOfValues(), bytes.size() / array->GetDataTypeSize());
  if (out == nullptr)
    throw std::bad_alloc();
  std::memcpy(out, bytes.data(), bytes.size());
}

/// A polyhedron's stream has its number of faces, and each face's size before its points.
template <typename Function>
void forEachPointIn(int type, std::vector<vtkIdType>& stream, Function function)
{
  if (type != VTK_POLYHEDRON)
    std::ranges::for_each(stream, function);
  else
    for (std::size_t at = 1; at < stream.size(); at += stream[at] + 1)
      std::ranges::for_each(std::span(stream).subspan(at + 1, stream[at]), function);
}

/// Asking a surface for a cell by its number would make it list all of them first.
std::pair<int, std::vector<vtkIdType>> cellOf(vtkPointSet* data, vtkIdType cell)
{
  const vtkNew<vtkIdList> ids;
  if (auto* grid = vtkUnstructuredGrid::SafeDownCast(data))
  {
    grid->GetFaceStream(cell, ids);
    return {grid->GetCellType(cell), {ids->begin(), ids->end()}};
  }
  for (vtkCellArray* list : cellListsOf(data))
    if (const vtkIdType own = std::exchange(cell, cell - list->GetNumberOfCells());
        own >= 0 && cell < 0)
      list->GetCellAtId(own, ids);
  return {VTK_EMPTY_CELL, {ids->begin(), ids->end()}};
}

void addGhostArray(std::span<const std::uint8_t> ghostFlags, vtkFieldData* fields)
{
  static_assert(vtkDataSetAttributes::DUPLICATEPOINT == 1 &&
                vtkDataSetAttributes::DUPLICATECELL == 1);
  const vtkNew<vtkUnsignedCharArray> array;
  array->SetName(vtkDataSetAttributes::GhostArrayName());
  appendBytes({reinterpret_cast<const char*>(ghostFlags.data()), ghostFlags.size()}, array);
  fields->AddArray(array);
}

} // namespace

void putGhostCells(vtkPointSet* data, vtkIdTypeArray* ids, const std::set<vtkIdType>& cells,
                   Message& message)
{
  std::vector<std::pair<int, std::vector<vtkIdType>>> streams;
  std::set<vtkIdType> points;
  for (const vtkIdType cell : cells)
  {
    auto& [type, stream] = streams.emplace_back(cellOf(data, cell));
    forEachPointIn(type, stream,
                   [&](vtkIdType& id) { id = ids->GetValue(*points.insert(id).first); });
  }

  message.put(points.size());
  for (const auto arrays = arraysOf(data->GetPointData()); const vtkIdType point : points)
  {
    Point position{};
    data->GetPoint(point, position.data());
    message.put(ids->GetValue(point));
    message.put(position);
    putTuples(arrays, point, message);
  }
  message.put(cells.size());
  auto stream = streams.begin();
  for (const auto arrays = arraysOf(data->GetCellData()); const vtkIdType cell : cells)
  {
    message.put(stream->first);
    message.put(stream++->second);
    putTuples(arrays, cell, message);
  }
}

GhostReceiver::Tuples GhostReceiver::takeTuples(Message& message)
{
  Tuples tuples;
  for (auto left = message.take<std::size_t>(); left > 0; --left)
  {
    std::string& bytes = tuples[message.take<std::string>()];
    bytes = message.take<std::string>();
  }
  return tuples;
}

void GhostReceiver::addPoint(const Point& position, const Tuples& tuples)
{
  data_->GetPoints()->InsertNextPoint(position.data());
  for (vtkDataArray* array : arraysOf(data_->GetPointData()))
    appendBytes(tupleFor(array, tuples), array);
  isCopy_.push_back(1);
}

void GhostReceiver::take(Message& message)
{
  for (auto left = message.take<std::size_t>(); left > 0; --left)
  {
    const bool isNew = known_.emplace(message.take<vtkIdType>(), std::ssize(isCopy_)).second;
    const auto position = message.take<Point>();
    if (const Tuples tuples = takeTuples(message); isNew)
      addPoint(position, tuples);
  }
  for (auto left = message.take<std::size_t>(); left > 0; --left)
  {
    Cell cell{message.take<int>(), message.take<std::vector<vtkIdType>>(), takeTuples(message)};
    forEachPointIn(cell.type, cell.stream, [&](vtkIdType& id) { id = known_.at(id); });
    cells_.at(vtkPolyData::SafeDownCast(data_) != nullptr ? cell.stream.size() - 1 : 0)
        .push_back(std::move(cell));
  }
}

/// VTK has one array for the vertices, the lines and the triangles, in that order.
void GhostReceiver::mergeCellFields()
{
  for (vtkDataArray* array : arraysOf(data_->GetCellData()))
  {
    std::string bytes;
    vtkIdType first = 0;
    for (std::size_t kind = 0; vtkCellArray * list : cellListsOf(data_))
    {
      bytes += tuplesOf(array, std::exchange(first, first + list->GetNumberOfCells()),
                        list->GetNumberOfCells());
      for (const Cell& cell : cells_[kind++])
        bytes += tupleFor(array, cell.tuples);
    }
    array->Reset();
    appendBytes(bytes, array);
  }
}

void GhostReceiver::finish()
{
  if (isCopy_.empty())
    return;
  mergeCellFields();
  std::vector<std::uint8_t> isGhost;
  for (std::size_t kind = 0; vtkCellArray * list : cellListsOf(data_))
  {
    isGhost.resize(isGhost.size() + list->GetNumberOfCells(), 0);
    for (const Cell& cell : cells_[kind++])
    {
      if (auto* grid = vtkUnstructuredGrid::SafeDownCast(data_); grid == nullptr)
        list->InsertNextCell(std::ssize(cell.stream), cell.stream.data());
      else if (cell.type == VTK_POLYHEDRON)
        grid->InsertNextCell(cell.type, cell.stream[0], cell.stream.data() + 1);
      else
        grid->InsertNextCell(cell.type, std::ssize(cell.stream), cell.stream.data());
      isGhost.push_back(1);
    }
  }
  addGhostArray(isCopy_, data_->GetPointData());
  addGhostArray(isGhost, data_->GetCellData());
  data_->Squeeze();
}

} // namespace isoindex
