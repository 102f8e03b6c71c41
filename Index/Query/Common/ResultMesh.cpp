#include "Index/Query/Common/ResultMesh.h"

namespace isoindex
{

std::vector<std::int64_t> CellList::pointsOf(std::int64_t cell) const
{
  std::vector<std::int64_t> ids;
  const auto end = static_cast<std::int64_t>(offsets.value(cell + 1, 0));
  for (auto at = static_cast<std::int64_t>(offsets.value(cell, 0)); at < end; ++at)
    ids.push_back(static_cast<std::int64_t>(connectivity.value(at, 0)));
  return ids;
}

void CellList::append(std::span<const std::int64_t> pointIds)
{
  if (offsets.size() == 0)
    offsets.appendValues(std::array{0});
  connectivity.appendValues(pointIds);
  offsets.appendValues(std::array{connectivity.size()});
  ++count;
}

ResultArray* ResultMesh::pointField(FieldRole role)
{
  const auto found = std::ranges::find(pointFields, std::optional(role), &ResultArray::role);
  return found != pointFields.end() ? &*found : nullptr;
}

std::vector<ResultArray> ResultMesh::takeCellFields()
{
  std::vector<ResultArray> joined;
  bool hasCells = false;
  for (CellList& list : cells)
  {
    std::vector<ResultArray> own = std::exchange(list.fields, {});
    if (!hasCells)
      joined = std::move(own);
    else
      for (std::size_t field = 0; field < own.size(); ++field)
        joined[field].appendBytes(own[field].bytes());
    hasCells = hasCells || list.count > 0;
  }
  return joined;
}

} // namespace isoindex
