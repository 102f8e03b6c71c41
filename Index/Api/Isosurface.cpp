// The public view of a query's result.
#include "Index/Api/DataTypes.h"
#include "Index/Api/Request.h"

namespace isoindex
{
namespace
{

std::span<const float> vectorsOf(const ResultMesh& mesh, FieldRole role)
{
  for (const ResultArray& array : mesh.pointFields)
    if (array.role == role)
      return array.as<float>();
  return {};
}

} // namespace

std::size_t Isosurface::pointCount() const
{
  return data_->mesh.pointCount();
}

Array Isosurface::points() const
{
  return arrayOf(data_->mesh.points);
}

std::span<const float> Isosurface::normals() const
{
  return vectorsOf(data_->mesh, FieldRole::Normals);
}

std::span<const float> Isosurface::gradients() const
{
  return vectorsOf(data_->mesh, FieldRole::Vectors);
}

std::span<const std::int64_t> Isosurface::triangles() const
{
  return data_->mesh.cells[2].connectivity.as<std::int64_t>();
}

std::span<const std::int64_t> Isosurface::lines() const
{
  return data_->mesh.cells[1].connectivity.as<std::int64_t>();
}

std::span<const std::int64_t> Isosurface::vertices() const
{
  return data_->mesh.cells[0].connectivity.as<std::int64_t>();
}

std::vector<FieldArray> Isosurface::fields() const
{
  std::vector<FieldArray> all;
  for (const ResultArray& array : data_->mesh.pointFields)
    if (!array.role || array.role == FieldRole::Scalars || array.role == FieldRole::GlobalIds)
      all.push_back({array.field.name, arrayOf(array), Association::Points});
  for (const ResultArray& array : data_->cellFields)
    all.push_back({array.field.name, arrayOf(array), Association::Cells});
  return all;
}

Array Isosurface::field(const std::string& name, Association association) const
{
  std::vector<std::string> others;
  for (const FieldArray& array : fields())
  {
    if (array.association != association)
      continue;
    if (array.name == name)
      return array.values;
    others.push_back(array.name);
  }
  throw Error(std::string("The surface has no ") +
              (association == Association::Cells ? "cell" : "point") + " field \"" + name +
              "\". It has " + quoted(others) + ".");
}

QueryStatistics Isosurface::statistics() const
{
  return data_->statistics;
}

} // namespace isoindex
