#include "Readers/Build/Geometries.h"

#include <cmath>

namespace isoindex
{

Fingerprint fingerprintOfCells(const MeshSource& mesh)
{
  Fingerprinter print;
  print.add(mesh.pointCount);
  for (std::size_t number = 0; number < mesh.chunkCount; ++number)
  {
    const Cells cells = mesh.chunk(number).cells;
    const auto idBytes = static_cast<std::int64_t>(byteSize(cells.idType));
    for (const CellRun& run : cells.runs)
    {
      const std::array<std::int64_t, 5> head{run.shape.type, run.shape.points, run.shape.extra,
                                             run.count, idBytes};
      print.add(head.data(), sizeof(head));
      print.add(run.ids, run.count * run.shape.length() * idBytes);
    }
    print.add(cells.marks, cells.marks != nullptr ? cells.count() : 0);
  }
  return print.result();
}

PointSurvey surveyPoints(const MeshSource& mesh)
{
  PointSurvey survey;
  Fingerprinter print;
  print.add(static_cast<std::int64_t>(mesh.coordinates[0].type));
  mesh.forEachPoint(
      [&](std::int64_t, const Point& position)
      {
        print.add(position.data(), sizeof(position));
        if (std::isfinite(position[0] + position[1] + position[2]))
          survey.bounds.include(position);
      });
  survey.fingerprint = print.result();
  return survey;
}

bool hasVisibleCell(const MeshSource& mesh)
{
  for (std::size_t number = 0; number < mesh.chunkCount; ++number)
  {
    const Cells cells = mesh.chunk(number).cells;
    std::int64_t cell = 0;
    for (const CellRun& run : cells.runs)
      for (const std::int64_t end = cell + run.count; cell < end; ++cell)
        if (run.shape.points > 0 && cells.markOf(cell) == 0)
          return true;
  }
  return false;
}

} // namespace isoindex
