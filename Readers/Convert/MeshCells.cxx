#include "Readers/Convert/MeshCells.h"

#include "Readers/Convert/Fields.h"
#include "Readers/Convert/GhostArrays.h"
#include "Readers/Convert/VtkVersions.h"

#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkIdTypeArray.h>
#include <vtkPolyData.h>
#include <vtkUnsignedCharArray.h>
#include <vtkUnstructuredGrid.h>

#include <algorithm>

namespace isoindex
{
namespace
{

/// The array's own values, or a copy of those of an implicit array or of another type.
template <typename T>
const T* valuesOf(vtkDataArray* array, std::vector<vtkSmartPointer<vtkDataArray>>& copies)
{
  if (array->HasStandardMemoryLayout() && array->GetDataTypeSize() == sizeof(T))
    return static_cast<const T*>(array->GetVoidPointer(0));
  const vtkNew<vtkAOSDataArrayTemplate<T>> copy;
  copy->DeepCopy(array);
  copies.emplace_back(copy);
  return copy->GetPointer(0);
}

/// One of a dataset's cell arrays.
struct CellList
{
  CellList(vtkCellArray* array, std::int64_t firstCell)
      : first(firstCell), count(array->GetNumberOfCells()),
        idCount(array->GetNumberOfConnectivityIds()),
        wide(array->GetConnectivityArray()->GetDataTypeSize() == 8),
        offsets(idsOf(array->GetOffsetsArray())), ids(idsOf(array->GetConnectivityArray()))
  {
  }

  const void* idsOf(vtkDataArray* array)
  {
    if (wide)
      return valuesOf<vtkTypeInt64>(array, copies);
    return valuesOf<vtkTypeInt32>(array, copies);
  }

  std::vector<vtkSmartPointer<vtkDataArray>> copies;
  std::int64_t first;
  std::int64_t count;
  std::int64_t idCount;
  bool wide;
  const void* offsets;
  const void* ids;

  /// Polygonal data has no array of types. A cell's size determines its type there.
  const std::uint8_t* types = nullptr;
  std::array<std::uint8_t, 6> typeBySize{};
};

bool hasFixedSize(std::uint8_t type)
{
  return type == VTK_TRIANGLE || (type >= VTK_PIXEL && type <= VTK_PYRAMID);
}

const std::uint8_t* endOfRun(const std::uint8_t* types, const std::uint8_t* end)
{
  // A range that equals itself shifted by one has a single type, and memcmp is vectorised.
  constexpr std::ptrdiff_t chunk = 256;
  while (end - types > chunk && types[1] == types[0] && std::memcmp(types, types + 1, chunk) == 0)
    types += chunk;
  return std::find_if(types, end, [type = *types](std::uint8_t other) { return other != type; });
}

/// Cells of a fixed size are taken a run at a time, without reading their offsets.
template <typename Id>
Cells runsOf(const CellList& list, std::int64_t begin, std::int64_t end)
{
  const auto* offsets = static_cast<const Id*>(list.offsets);
  Cells cells;
  cells.idType = scalarTypeOf<Id>();
  for (std::int64_t cell = begin; cell < end;)
  {
    const std::int64_t size = offsets[cell + 1] - offsets[cell];
    std::int64_t last = cell + 1;
    if (list.types != nullptr && hasFixedSize(list.types[cell]))
      last = endOfRun(list.types + cell, list.types + end) - list.types;
    if (size < 0 || size > list.idCount || offsets[cell] < 0 || offsets[last] > list.idCount ||
        offsets[last] - offsets[cell] != size * (last - cell))
      throw BadMesh("the sizes of its cells do not fit their types or their list of points");
    const std::uint8_t type =
        list.types != nullptr ? list.types[cell] : list.typeBySize[std::min<std::int64_t>(size, 5)];
    cells.append({type, size}, static_cast<const Id*>(list.ids) + offsets[cell]);
    cells.runs.back().count += last - cell - 1;
    cell = last;
  }
  return cells;
}

std::span<const vtkIdType> idsIn(vtkIdTypeArray* array)
{
  if (array == nullptr)
    return {};
  return {array->GetPointer(0), static_cast<std::size_t>(array->GetNumberOfValues())};
}

class MeshCells
{
public:
  explicit MeshCells(vtkDataSet* data)
      : data_(data), pointCount_(data->GetNumberOfPoints()), ghosts_(data)
  {
    if (auto* grid = vtkUnstructuredGrid::SafeDownCast(data))
      takeFrom(grid);
    else if (auto* surface = vtkPolyData::SafeDownCast(data))
      takeFrom(surface);
    else
      takeFrom(copyOf(data));
  }

  std::size_t chunkCount() const { return chunks_.size(); }

  CellChunk chunk(std::size_t number) const
  {
    const auto& [place, begin] = chunks_[number];
    const CellList& list = lists_[place];
    const std::int64_t end = std::min(begin + MeshSource::cellsPerChunk, list.count);
    CellChunk result{list.first + begin, list.wide ? runsOf<std::int64_t>(list, begin, end)
                                                   : runsOf<std::int32_t>(list, begin, end)};
    if (std::ranges::any_of(result.cells.runs,
                            [&](const CellRun& run) { return hasExtra(run.shape.type); }))
      result.cells = withExtra(result);
    if (ghosts_.hasAnyFlag())
      addGhostFlags(result);
    return result;
  }

private:
  CellList& addList(vtkCellArray* array)
  {
    const CellList list(array, lists_.empty() ? 0 : lists_.back().first + lists_.back().count);
    for (std::int64_t begin = 0; begin < list.count; begin += MeshSource::cellsPerChunk)
      chunks_.emplace_back(lists_.size(), begin);
    return lists_.emplace_back(list);
  }

  void takeFrom(vtkPolyData* surface)
  {
    addList(surface->GetVerts()).typeBySize.fill(VTK_POLY_VERTEX);
    lists_.back().typeBySize[1] = VTK_VERTEX;
    addList(surface->GetLines()).typeBySize.fill(VTK_POLY_LINE);
    lists_.back().typeBySize[2] = VTK_LINE;
    addList(surface->GetPolys()).typeBySize.fill(VTK_POLYGON);
    lists_.back().typeBySize[3] = VTK_TRIANGLE;
    lists_.back().typeBySize[4] = VTK_QUAD;
    addList(surface->GetStrips()).typeBySize.fill(VTK_TRIANGLE_STRIP);
  }

  void takeFrom(vtkUnstructuredGrid* grid)
  {
    const vtkIdType count = grid->GetNumberOfCells();
    if (count == 0)
      return;
    vtkDataArray* types = cellTypesOf(grid);
    if (types == nullptr || types->GetNumberOfValues() < count)
      throw BadMesh("it has fewer cell types than cells");
    CellList& list = addList(grid->GetCells());
    list.types = valuesOf<std::uint8_t>(types, list.copies);
    faces_ = faceStreamsOf(grid);
    if (vtkDataArray* degrees = data_->GetCellData()->GetArray("HigherOrderDegrees");
        degrees != nullptr && degrees->GetNumberOfComponents() == 3 &&
        degrees->GetNumberOfTuples() == count)
      degrees_ = viewsOf(degrees, ScalarType::Int64, storage_);
  }

  vtkUnstructuredGrid* copyOf(vtkDataSet* data)
  {
    copy_ = vtkSmartPointer<vtkUnstructuredGrid>::New();
    copy_->Allocate(data->GetNumberOfCells());
    const vtkNew<vtkIdList> ids;
    for (vtkIdType cell = 0; cell < data->GetNumberOfCells(); ++cell)
    {
      data->GetCellPoints(cell, ids);
      const int type = data->GetCellType(cell);
      if (type == VTK_POLYHEDRON)
        throw BadMesh(std::string("polyhedra cannot be read from a ") + data->GetClassName());
      if (type == VTK_EMPTY_CELL)
        ids->Reset();
      copy_->InsertNextCell(type, ids);
    }
    return copy_;
  }

  bool hasExtra(std::uint8_t type) const
  {
    return type == VTK_POLYHEDRON || (type >= VTK_LAGRANGE_CURVE && !degrees_.empty());
  }

  /// `words` ends with the cell's point ids.
  void appendFaces(std::int64_t cell, std::int64_t points, std::vector<std::int64_t>& words) const
  {
    const std::size_t start = words.size() - points;
    const std::span<const vtkIdType> streams = idsIn(faces_.streams);
    const std::span<const vtkIdType> starts = idsIn(faces_.starts);
    auto at = static_cast<std::size_t>(cell < std::ssize(starts) ? starts[cell] : -1);
    const auto next = [&]
    {
      if (at >= streams.size())
        throw BadMesh("a polyhedron lacks its faces");
      return streams[at++];
    };
    for (std::int64_t faces = words.emplace_back(next()); faces > 0; --faces)
      for (std::int64_t corners = words.emplace_back(next()); corners > 0; --corners)
      {
        const auto own = std::span(words).subspan(start, points);
        const std::int64_t place = std::ranges::find(own, next()) - own.begin();
        if (place == points)
          throw BadMesh("a polyhedron's face has a point that the polyhedron lacks");
        words.push_back(place);
      }
  }

  Cells withExtra(const CellChunk& plain) const
  {
    const auto words = std::make_shared<std::vector<std::int64_t>>();
    std::vector<CellShape> shapes;
    forEachCell(plain.cells, pointCount_,
                [&](std::int64_t cell, CellShape shape, const auto* ids)
                {
                  words->insert(words->end(), ids, ids + shape.points);
                  const std::int64_t before = std::ssize(*words);
                  if (shape.type == VTK_POLYHEDRON)
                    appendFaces(plain.first + cell, shape.points, *words);
                  else if (hasExtra(shape.type))
                    for (const ArrayView& degree : degrees_)
                      words->push_back(degree.at<std::int64_t>(plain.first + cell));
                  shape.extra = std::ssize(*words) - before;
                  shapes.push_back(shape);
                });
    Cells cells{ScalarType::Int64, {}, nullptr, {words}};
    const std::int64_t* next = words->data();
    for (const CellShape& shape : shapes)
      cells.append(shape, std::exchange(next, next + shape.length()));
    return cells;
  }

  void addGhostFlags(CellChunk& chunk) const
  {
    const auto ghostFlags = std::make_shared<std::vector<std::uint8_t>>(chunk.cells.count());
    for (std::int64_t cell = 0; cell < std::ssize(*ghostFlags); ++cell)
      (*ghostFlags)[cell] = ghosts_.flagsOfCell(chunk.first + cell);
    if (ghosts_.ofPoints != nullptr)
      forEachCell(chunk.cells, pointCount_,
                  [&](std::int64_t cell, const CellShape& shape, const auto* ids)
                  {
                    for (const std::int64_t point : std::span(ids, shape.points))
                      (*ghostFlags)[cell] |= ghosts_.flagsOfPoint(point);
                  });
    chunk.cells.ghostFlags = ghostFlags->data();
    chunk.cells.storage.push_back(ghostFlags);
  }

  vtkSmartPointer<vtkDataSet> data_;
  vtkSmartPointer<vtkUnstructuredGrid> copy_;
  std::int64_t pointCount_;
  GhostArrays ghosts_;
  std::vector<CellList> lists_;
  std::vector<std::pair<std::size_t, std::int64_t>> chunks_; ///< The list, and the cell in it.
  FaceStreams faces_;
  std::vector<ArrayView> degrees_;
  std::vector<std::shared_ptr<const void>> storage_;
};

} // namespace

MeshSource cellsOf(vtkDataSet* data)
{
  const auto cells = std::make_shared<const MeshCells>(data);
  return {data->GetNumberOfPoints(),
          data->GetNumberOfCells(),
          {},
          cells->chunkCount(),
          [cells](std::size_t number) { return cells->chunk(number); }};
}

} // namespace isoindex
