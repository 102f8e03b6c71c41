#include "Kernels/Fields/PieceSeams.h"

#include <tbb/parallel_sort.h>

#include <bit>
#include <cmath>

namespace isoindex
{

std::vector<std::int64_t> pieceStarts(const MeshSource& mesh)
{
  std::vector<std::pair<std::int64_t, std::int64_t>> spans;
  for (std::size_t number = 0; number < mesh.chunkCount; ++number)
    forEachCell(mesh.chunk(number).cells, mesh.pointCount,
                [&](std::int64_t, const CellShape& shape, const auto* ids)
                {
                  if (shape.points == 0)
                    return;
                  const auto [least, most] = std::ranges::minmax(std::span(ids, shape.points));
                  std::pair<std::int64_t, std::int64_t> own(least, most);
                  for (; !spans.empty() && spans.back().second >= own.first; spans.pop_back())
                    own = {std::min(own.first, spans.back().first),
                           std::max(own.second, spans.back().second)};
                  spans.push_back(own);
                });
  std::vector<std::int64_t> starts{0};
  for (std::size_t piece = 1; piece < spans.size(); ++piece)
    starts.push_back(spans[piece].first);
  return starts;
}

namespace
{

/// `number` runs through the points of all meshes.
struct NumberedPoint
{
  Point position{};
  std::int64_t number = 0;

  bool operator<(const NumberedPoint& other) const
  {
    return std::tie(position, number) < std::tie(other.position, other.number);
  }
};

/// The sorted points of one pass. Coincident points always fall in the same pass.
std::vector<NumberedPoint> pointsOfPass(std::span<const MeshSource> meshes, std::size_t pass,
                                        std::size_t passes, std::size_t expected)
{
  std::vector<NumberedPoint> points;
  points.reserve(expected + expected / 8);
  std::int64_t first = 0;
  for (const MeshSource& mesh : meshes)
  {
    mesh.forEachPoint(
        [&](std::int64_t id, const Point& position)
        {
          std::uint64_t hash = 0;
          for (const double coordinate : position) // Adding zero drops the sign of a zero.
            hash = std::rotl(
                (hash ^ std::bit_cast<std::uint64_t>(coordinate + 0.0)) * 0x9e3779b97f4a7c15U, 29);
          if (hash % passes == pass && !std::isnan(position[0] + position[1] + position[2]))
            points.push_back({position, first + id});
        });
    first += mesh.pointCount;
  }
  tbb::parallel_sort(points);
  return points;
}

} // namespace

PieceSeams::PieceSeams(Ranks& ranks, std::vector<MeshSource> meshes, std::size_t memory)
    : meshes_(std::move(meshes)), border_(ranks, meshes_), members_(border_.members),
      groupCount_(border_.placeCount)
{
  std::vector<std::int64_t> firstOfMesh;
  std::vector<std::int64_t> firstOfPiece;
  std::int64_t total = 0;
  for (const MeshSource& mesh : meshes_)
  {
    firstOfMesh.push_back(total);
    for (const std::int64_t start : pieceStarts(mesh))
      firstOfPiece.push_back(total + start);
    total += mesh.pointCount;
  }
  if (firstOfPiece.size() < 2)
    return;

  const auto placeIn = [](const std::vector<std::int64_t>& firsts, const NumberedPoint& point)
  { return std::ranges::upper_bound(firsts, point.number) - firsts.begin() - 1; };
  const std::size_t passes = (total * sizeof(NumberedPoint) / memory) | 1U;
  for (std::size_t pass = 0; pass < passes; ++pass)
  {
    const std::vector<NumberedPoint> points = pointsOfPass(meshes_, pass, passes, total / passes);
    for (auto first = points.begin(), end = first; first != points.end(); first = end)
    {
      while (end != points.end() && end->position == first->position)
        ++end;
      if (end - first == 1 || placeIn(firstOfPiece, *first) == placeIn(firstOfPiece, end[-1]))
        continue;
      if (const std::size_t mesh = placeIn(firstOfMesh, *first); std::ranges::binary_search(
              border_.members[mesh], first->number - firstOfMesh[mesh], {}, &Member::point))
        continue;
      for (const NumberedPoint& point : std::span(first, end))
      {
        const std::size_t mesh = placeIn(firstOfMesh, point);
        members_[mesh].push_back({point.number - firstOfMesh[mesh], groupCount_});
      }
      ++groupCount_;
    }
  }
  for (std::vector<Member>& members : members_)
    std::ranges::sort(members, {}, &Member::point);
}

std::vector<std::vector<JoinedValue>>
PieceSeams::join(std::span<const std::optional<Column>> values) const
{
  std::vector<double> sums(groupCount_);
  std::vector<std::uint32_t> terms(groupCount_);
  for (std::size_t mesh = 0; mesh < meshes_.size(); ++mesh)
  {
    const std::vector<Member>& members = members_[mesh];
    const std::optional<Column>& column = values[mesh];
    if (members.empty() || !column)
      continue;
    std::vector<bool> isMember(meshes_[mesh].pointCount);
    for (const Member& member : members)
      isMember[member.point] = true;
    forEachCellPointValue(meshes_[mesh], *column, ghostFlag::duplicate | ghostFlag::hidden,
                          [&](std::int64_t point, double value)
                          {
                            if (!isMember[point])
                              return;
                            const auto member =
                                std::ranges::lower_bound(members, point, {}, &Member::point);
                            sums[member->place] += value;
                            ++terms[member->place];
                          });
  }

  addOtherRanks(sums);
  addOtherRanks(terms);

  std::vector<std::vector<JoinedValue>> joined(meshes_.size());
  for (std::size_t mesh = 0; mesh < meshes_.size(); ++mesh)
    for (const auto& [point, group] : members_[mesh])
      if (terms[group] > 0)
        joined[mesh].push_back({point, sums[group] / terms[group]});
  return joined;
}

} // namespace isoindex
