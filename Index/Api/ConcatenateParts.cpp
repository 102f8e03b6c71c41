#include "Index/Api/ConcatenateParts.h"

namespace isoindex
{
namespace
{

/// Converts `from` to the type of `to`.
void appendConverted(const ResultArray& from, ResultArray& to)
{
  if (from.field.type == to.field.type)
    return to.appendBytes(from.bytes());
  withScalarType(from.field.type, [&]<typename T>(T) { to.appendValues(from.as<T>()); });
}

void appendArray(const ResultArray& from, ResultArray& to)
{
  if (from.field.type != to.field.type && to.field.type != ScalarType::Float64)
  {
    ResultArray wide(to.field);
    wide.field.type = ScalarType::Float64;
    wide.role = to.role;
    appendConverted(to, wide);
    to = std::move(wide);
  }
  appendConverted(from, to);
}

void appendCommonFields(std::span<const ResultArray> from, std::vector<ResultArray>& to)
{
  std::vector<ResultArray> common;
  for (ResultArray& array : to)
    for (const ResultArray& other : from)
      if (other.field.name == array.field.name && other.field.components == array.field.components)
      {
        appendArray(other, common.emplace_back(std::move(array)));
        break;
      }
  to = std::move(common);
}

void appendSurface(const ResultMesh& from, ResultMesh& to)
{
  const std::int64_t firstPoint = to.pointCount();
  appendArray(from.points, to.points);
  appendCommonFields(from.pointFields, to.pointFields);
  std::vector<std::int64_t> shifted;
  for (std::size_t list = 0; list < to.cells.size(); ++list)
  {
    from.cells[list].forEach(
        [&](std::int64_t, auto ids)
        {
          shifted.clear();
          for (const std::int64_t id : ids)
            shifted.push_back(firstPoint + id);
          to.cells[list].append(shifted);
        });
    appendCommonFields(from.cells[list].fields, to.cells[list].fields);
  }
}

} // namespace

ResultMesh concatenateParts(std::span<PartResult> parts)
{
  ResultMesh all;
  for (PartResult& part : parts)
  {
    ResultMesh mesh = std::exchange(part.mesh, {});
    if (all.pointCount() == 0 && mesh.isSurface())
      all = std::move(mesh);
    else if (mesh.pointCount() > 0)
      appendSurface(mesh, all);
  }
  all.cells.resize(3);
  return all;
}

} // namespace isoindex
