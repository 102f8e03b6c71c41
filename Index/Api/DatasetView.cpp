#include "Index/Api/DatasetView.h"

#include "Index/Api/DataTypes.h"
#include "Kernels/Core/CaseTables.h"

namespace isoindex
{
namespace
{

constexpr int mostComponents = 65535;

/// `name` says which array it is, for the message.
void checkArray(const Array& array, std::int64_t expected, const std::string& name)
{
  if (array.type > DataType::Float64)
    throw BadMesh(name + " has an unknown type");
  if (array.size != static_cast<std::size_t>(expected))
    throw BadMesh(name + " has " + std::to_string(array.size) + " numbers, and needs " +
                  std::to_string(expected));
  if (array.size > 0 &&
      (array.data == nullptr ||
       reinterpret_cast<std::uintptr_t>(array.data) % byteSize(scalarTypeOf(array.type)) != 0))
    throw BadMesh(name + " has a pointer that is null or not aligned");
}

std::vector<ArrayView> componentsOf(const Array& array, int components)
{
  const ArrayView all{scalarTypeOf(array.type), array.data};
  std::vector<ArrayView> views(components);
  for (int component = 0; component < components; ++component)
    views[component] = {all.type, all.from(component).data, components};
  return views;
}

template <typename Numbers>
bool allFinite(const Numbers& numbers)
{
  return std::ranges::all_of(numbers, [](double number) { return std::isfinite(number); });
}

} // namespace

DatasetView::DatasetView(const Dataset& data) : data_(data)
{
  std::visit([this](const auto& grid) { take(grid); }, data.grid);
  for (const FieldArray& array : data.fields)
    takeField(array);
}

void DatasetView::takeExtent(const Index3& dimensions, const Index3& first)
{
  // VTK counts a grid's indices in an int, and the product must leave room for sizes in bytes.
  constexpr std::int64_t largestIndex = std::numeric_limits<int>::max();
  constexpr double mostPoints = 0x1p46;
  double points = 1;
  for (int axis = 0; axis < 3; ++axis)
  {
    points *= static_cast<double>(dimensions[axis]);
    if (dimensions[axis] < 0 || dimensions[axis] > largestIndex || points > mostPoints ||
        first[axis] < -largestIndex || first[axis] > largestIndex - dimensions[axis])
      throw BadMesh("the grid's dimensions are negative, or they or its first index are too large");
  }
  shape_.image.dimensions = dimensions;
  shape_.image.first = first;
  pointCount_ = product(dimensions);
  cellCount_ = pointCount_ > 0 ? Box{{}, dimensions}.cells().count() : 0;
}

void DatasetView::takePoints(const Array& points)
{
  checkArray(points, 3 * pointCount_, "the array of points");
  if (points.type != DataType::Float32 && points.type != DataType::Float64)
    throw BadMesh("the array of points holds integers, and needs floats or doubles");
  coordinateType_ = scalarTypeOf(points.type);
  if (pointCount_ > 0)
    coordinates_ = componentsOf(points, 3);
}

void DatasetView::take(const ImageGrid& grid)
{
  if (!allFinite(grid.origin) || !allFinite(grid.spacing) || !allFinite(grid.direction))
    throw BadMesh("the grid's origin, spacing or direction is not finite");
  shape_.image = {{}, {}, grid.origin, grid.spacing, grid.direction};
  takeExtent(grid.dimensions, grid.first);
}

void DatasetView::take(const RectilinearGrid& grid)
{
  if (!std::ranges::all_of(grid.axes, allFinite<std::vector<double>>))
    throw BadMesh("a coordinate on one of the grid's axes is not finite");
  shape_.kind = GridKind::Rectilinear;
  shape_.axes = grid.axes;
  coordinateType_ = ScalarType::Float64;
  takeExtent({std::ssize(grid.axes[0]), std::ssize(grid.axes[1]), std::ssize(grid.axes[2])},
             grid.first);
}

void DatasetView::take(const CurvilinearGrid& grid)
{
  shape_.kind = GridKind::Curvilinear;
  takeExtent(grid.dimensions, grid.first);
  takePoints(grid.points);
}

void DatasetView::take(const UnstructuredMesh& mesh)
{
  shape_.kind = GridKind::Mesh;
  pointCount_ = static_cast<std::int64_t>((mesh.points.size + 2) / 3);
  takePoints(mesh.points);
  std::size_t used = 0;
  const LinearCellCases* cases = nullptr;
  for (const std::uint8_t type : mesh.cellTypes)
  {
    if (cellCount_ == 0 || type != mesh.cellTypes[cellCount_ - 1])
      cases = linearCellCases(type);
    if (cases == nullptr)
      throw BadMesh("cell " + std::to_string(cellCount_) + " has the type " + std::to_string(type) +
                    ", which is not a linear cell");
    if (cellCount_ % MeshSource::cellsPerChunk == 0)
      chunks_.push_back({cellCount_, {}});
    if (used < mesh.connectivity.size())
      chunks_.back().cells.append({type, cases->nodeCount}, &mesh.connectivity[used]);
    used += cases->nodeCount;
    ++cellCount_;
  }
  if (used != mesh.connectivity.size())
    throw BadMesh("the connectivity has " + std::to_string(mesh.connectivity.size()) +
                  " ids, and the cell types need " + std::to_string(used));
  if (std::ranges::any_of(mesh.connectivity,
                          [&](std::int64_t id) { return id < 0 || id >= pointCount_; }))
    throwMissingPoint();
}

void checkField(const Field& field, std::span<const Field> others)
{
  const std::string name = "the field \"" + field.name + "\"";
  if (field.name.empty() || field.name.find('\0') != std::string::npos ||
      field.name == "vtkGhostType")
    throw BadMesh(
        "a field's name is empty, has a zero byte, or is vtkGhostType, which VTK reserves");
  if (field.components < 1 || field.components > mostComponents)
    throw BadMesh(name + " must have from 1 to " + std::to_string(mostComponents) + " components");
  if (std::ranges::any_of(
          others, [&](const Field& other)
          { return other.name == field.name && other.association == field.association; }))
    throw BadMesh(name + " is given twice");
}

void DatasetView::takeField(const FieldArray& array)
{
  const Field field{array.name, scalarTypeOf(array.values.type), array.values.components,
                    array.association};
  checkField(field, fields_);
  checkArray(array.values, field.components * (field.atCells() ? cellCount_ : pointCount_),
             "the field \"" + field.name + "\"");
  fields_.push_back(field);
}

Layout DatasetView::layout() const
{
  return {{{isEmpty() ? LayoutNode::Kind::Empty : LayoutNode::Kind::Part}}, {}};
}

PartInput DatasetView::partInput(std::vector<FieldInput> fields) const
{
  PartInput part;
  part.shape = shape_;
  part.coordinateType = coordinateType_;
  part.fields = std::move(fields);
  const Box samples{{}, shape_.image.dimensions};
  Slab whole;
  for (const FieldInput& input : part.fields)
  {
    const Field& field = input.source;
    const Array& values = data_.fields[std::ranges::find(fields_, field) - fields_.begin()].values;
    std::vector<Column>& columns = part.columns.emplace_back();
    std::vector<GridView>& views = whole.fields.emplace_back();
    for (const ArrayView& component : componentsOf(values, field.components))
      if (shape_.isMesh())
        columns.push_back(Column::of(component, field.atCells() ? cellCount_ : pointCount_));
      else
        views.push_back(GridView::over(component, field.atCells() ? samples.cells() : samples));
  }

  if (shape_.isMesh())
  {
    const auto axis = [&](int number) { return Column::of(coordinates_[number], pointCount_); };
    part.mesh = {pointCount_,
                 cellCount_,
                 {axis(0), axis(1), axis(2)},
                 chunks_.size(),
                 [this](std::size_t number) { return chunks_[number]; }};
    return part;
  }
  if (shape_.kind == GridKind::Curvilinear)
    whole.coordinates = {GridView::over(coordinates_[0], samples),
                         GridView::over(coordinates_[1], samples),
                         GridView::over(coordinates_[2], samples)};
  part.hold(std::move(whole));
  return part;
}

} // namespace isoindex
