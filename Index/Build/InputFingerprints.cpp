#include "Index/Build/InputFingerprints.h"

#include <cmath>

namespace isoindex
{
namespace
{

/// Slightly off centre, because the centre may be a plane of symmetry where nothing changes.
std::int64_t probeStart(std::int64_t size, std::int64_t length)
{
  return (size - std::min(size, length)) * 9 / 20;
}

void addValues(const ArrayView& values, std::int64_t count, Fingerprinter& hash)
{
  std::vector<std::byte> bytes(count * byteSize(values.type));
  packValues(values, count, bytes.data());
  hash.add(bytes.data(), bytes.size());
}

void probeGrid(const PartInput& part, Fingerprinter& hash)
{
  constexpr Index3 most{64, 64, 4};
  Box box;
  for (int axis = 0; axis < 3; ++axis)
  {
    const std::int64_t size = part.shape.image.dimensions[axis];
    box.begin[axis] = probeStart(size, most[axis]);
    box.end[axis] = box.begin[axis] + std::min(size, most[axis]);
  }
  const Slab slab = part.pull(box);
  for (std::size_t field = 0; field < part.fields.size(); ++field)
  {
    const Box own = part.fields[field].source.atCells() ? box.cells() : box;
    // Strings are skipped, so that steps from releases that did not store them still match.
    if (!part.fields[field].source.isText)
      for (const GridView& view : slab.fields[field])
        forEachRow(own, [&](const Index3& row) { addValues(view.row(row), own.size()[0], hash); });
  }
}

/// Only the first rank is sure to get the values.
void probeAmr(const PartInput& part, bool isFirst, Fingerprinter& hash)
{
  const std::vector<AmrBox>& boxes = part.hierarchy->boxes();
  hash.add(boxes.data(), std::span(boxes).size_bytes());
  const Slab slab = part.pullBox(boxes.size() - 1);
  const Box& cells = boxes.back().cells;
  for (std::size_t field = 0; isFirst && field < part.fields.size(); ++field)
    for (const GridView& view : slab.fields[field])
      forEachRow(cells,
                 [&](const Index3& row) { addValues(view.row(row), cells.size()[0], hash); });
}

void probeMesh(const PartInput& part, Fingerprinter& hash)
{
  constexpr std::int64_t most = 1 << 14;
  Column::Buffer buffer;
  for (std::size_t field = 0; field < part.fields.size(); ++field)
    for (const Column& column : part.columns[field])
    {
      if (part.fields[field].source.isText)
        break;
      const std::int64_t count = std::min(column.size, most);
      addValues(column.window(probeStart(column.size, most), count, buffer), count, hash);
    }
}

template <typename T>
void addSpool(const Spool<T>& spool, Fingerprinter& hash)
{
  constexpr std::uint64_t perRead = 1 << 13;
  std::vector<T> records;
  for (std::uint64_t first = 0; first < spool.size(); first += perRead)
  {
    records.resize(std::min(perRead, spool.size() - first));
    spool.read(first, records);
    hash.add(records.data(), std::span(records).size_bytes());
  }
}

} // namespace

Fingerprint fingerprintOfPlan(const MeshPlan& plan, std::int64_t pointCount)
{
  Fingerprinter hash;
  hash.add(pointCount);
  addSpool(plan.sizes, hash);
  addSpool(plan.points, hash);
  addSpool(plan.cells, hash);
  addSpool(plan.cellWords, hash);
  return hash.result();
}

Fingerprint fingerprintOfAll(Ranks& ranks, const Fingerprint& own)
{
  const std::vector<Fingerprint> all = ranks.allOf(own);
  Fingerprinter hash;
  hash.add(all.data(), std::span(all).size_bytes());
  return std::ranges::count(all, own) == ranks.count() ? own : hash.result();
}

Fingerprint probeOf(Ranks& ranks, StepInput step, std::span<const std::string> fields)
{
  for (PartInput& part : step.parts)
  {
    std::vector<bool> counts;
    for (const FieldInput& input : part.fields)
      counts.push_back(fields.empty() || std::ranges::count(fields, input.field.name) > 0);
    part.keepFields(counts);
  }
  Fingerprinter hash;
  if (!step.parts.empty() && step.parts.front().shape.isAmr())
  {
    probeAmr(step.parts.front(), ranks.isFirst(), hash);
    return ranks.fromFirst(hash.result());
  }
  for (const PartInput& part : step.parts)
    if (!part.fields.empty() && part.holder.value_or(ranks.rank()) == ranks.rank())
      (part.shape.isMesh() ? probeMesh : probeGrid)(part, hash);
  return fingerprintOfAll(ranks, hash.result());
}

Fingerprint fingerprintOfCells(const MeshSource& mesh)
{
  Fingerprinter hash;
  hash.add(mesh.pointCount);
  for (std::size_t number = 0; number < mesh.chunkCount; ++number)
  {
    const Cells cells = mesh.chunk(number).cells;
    const auto idBytes = static_cast<std::int64_t>(byteSize(cells.idType));
    for (const CellRun& run : cells.runs)
    {
      const std::array<std::int64_t, 5> head{run.shape.type, run.shape.points, run.shape.extra,
                                             run.count, idBytes};
      hash.add(head.data(), sizeof(head));
      hash.add(run.ids, run.count * run.shape.length() * idBytes);
    }
    hash.add(cells.ghostFlags, cells.ghostFlags != nullptr ? cells.count() : 0);
  }
  return hash.result();
}

PointSummary summarisePoints(Ranks& ranks, const MeshSource& mesh)
{
  PointSummary summary;
  Fingerprinter hash;
  hash.add(static_cast<std::int64_t>(mesh.coordinates[0].type));
  mesh.forEachPoint(
      [&](std::int64_t, const Point& position)
      {
        hash.add(position.data(), sizeof(position));
        if (std::isfinite(position[0] + position[1] + position[2]))
          summary.bounds.include(position);
      });
  summary.fingerprint = fingerprintOfAll(ranks, hash.result());
  for (const Bounds& bounds : ranks.allOf(summary.bounds))
    summary.bounds.join(bounds);
  return summary;
}

bool hasVisibleCell(const MeshSource& mesh)
{
  for (std::size_t number = 0; number < mesh.chunkCount; ++number)
  {
    const Cells cells = mesh.chunk(number).cells;
    std::int64_t cell = 0;
    for (const CellRun& run : cells.runs)
      for (const std::int64_t end = cell + run.count; cell < end; ++cell)
        if (run.shape.points > 0 && cells.ghostFlagsOf(cell) == 0)
          return true;
  }
  return false;
}

} // namespace isoindex
