// The whole path of a query without VTK: search, selection, fetch, kernel and joining pieces.
#include "Index/Query/QueryIndex.h"
#include "Index/Query/View/Culling.h"
#include "Testing/Unit/Spheres.h"
#include "Testing/Unit/Tetrahedra.h"
#include "Testing/Unit/ThreadRanks.h"

#include <set>

namespace isoindex::test
{
namespace
{

std::shared_ptr<OpenIndex> openCached(const fs::path& path)
{
  auto index = std::make_shared<OpenIndex>(path, Store::Opening::AllAtOnce);
  index->cacheSize = std::size_t{32} << 20;
  return index;
}

Query contourQuery(std::vector<double> isovalues)
{
  Query query;
  query.field = "f";
  query.isovalues = std::move(isovalues);
  query.contour.normals = true;
  return query;
}

PartResult queryAlone(OpenIndex& index, const Query& query, std::size_t step = 0,
                      const KernelResources& resources = {})
{
  Ranks alone;
  return std::move(queryIndex(alone, index, step, query, resources, {}).parts.front());
}

/// By brute force: the edges with one end on each side, of the cells in `cells`.
std::int64_t crossedEdges(const Volume<float>& volume, double isovalue, const Box& cells)
{
  const Box samples = cells.grown(0, 1, volume.box);
  std::int64_t count = 0;
  forEachIndex(samples,
               [&](const Index3& start)
               {
                 for (int axis = 0; axis < 3; ++axis)
                   if (Index3 end = start; ++end[axis] < samples.end[axis])
                     count += (volume[start] >= isovalue) != (volume[end] >= isovalue) ? 1 : 0;
               });
  return count;
}

std::multiset<Triangle> triangleSetOf(const ResultMesh& mesh)
{
  std::multiset<Triangle> triangles;
  mesh.cells.back().forEach(
      [&](std::int64_t, auto ids) {
        triangles.insert({mesh.position(ids[0]), mesh.position(ids[1]), mesh.position(ids[2])});
      });
  return triangles;
}

RC_GTEST_PROP(Query, HasAPointOnEachCrossedEdgeOfTheRegion, ())
{
  const Folder folder;
  const Volume<float> volume = waves({pick(8, 40), pick(8, 30), pick(8, 30)});
  build(folder / "a", volume,
        {{static_cast<Structure>(pick(1, 4)), pick(0, 1) == 0 ? pick(3, 9) : 24}});
  const double isovalue = static_cast<double>(pick(-15, 15)) / 10;
  Query query = contourQuery({isovalue});
  Box cells = volume.box.cells();
  for (int axis = 0, axes = 3 * pick(0, 1); axis < axes; ++axis)
  {
    cells.begin[axis] = pick(0, cells.end[axis] - 1);
    cells.end[axis] = pick(cells.begin[axis] + 1, cells.end[axis]);
    Bounds& region = axis == 0 ? query.filter.region.emplace()
                               : *query.filter.region; // NOLINT(bugprone-unchecked-optional-access)
    region.axes[axis] = {pointAt(cells.begin)[axis] + 0.25, pointAt(cells.end)[axis] - 0.25};
  }
  RC_ASSERT(queryAlone(*openCached(folder / "a"), query).mesh.pointCount() ==
            crossedEdges(volume, isovalue, cells));
}

TEST(Query, ExtractsTheCellsWhoseValuesMeetTheRange)
{
  const Folder folder;
  std::mt19937_64 random(1);
  const Tetrahedra mesh({12, 10, 9}, random);
  build(folder / "a", mesh, {{Structure::Auto, 4}});
  Query query;
  query.field = "f";
  query.filter.range = {0.2, 0.4};
  const auto meets = [&](const Tetrahedra::Cell& cell)
  {
    ValueRange range;
    for (const std::int64_t point : cell)
      range.include({mesh.values[point], mesh.values[point]});
    return range.meets(query.filter.range);
  };
  EXPECT_EQ(queryAlone(*openCached(folder / "a"), query).mesh.cells.front().count,
            std::ranges::count_if(mesh.cells, meets));
}

TEST(Query, RanksAgreeOnPointIdsAndGetTheirNeighboursCells)
{
  const Folder folder;
  std::mt19937_64 random(2);
  build(folder / "a", Tetrahedra({12, 10, 9}, random), {{Structure::Auto, 3}});
  Query query = contourQuery({0.3});
  const ResultMesh whole = queryAlone(*openCached(folder / "a"), query).mesh;
  query.contour.globalIds = true;
  std::vector<ResultMesh> pieces(3);
  onRanks(3,
          [&](Ranks& ranks)
          {
            Query own = query;
            own.piece = {ranks.rank(), ranks.count(), 1};
            pieces[ranks.rank()] = std::move(
                queryIndex(ranks, *openCached(folder / "a"), 0, own, {}, {}).parts.front().mesh);
          });

  std::map<std::int64_t, Point> positionOfId;
  std::multiset<Triangle> owned;
  for (ResultMesh& piece : pieces)
  {
    const std::span ids = piece.pointField(FieldRole::GlobalIds)->as<std::int64_t>();
    for (std::int64_t point = 0; point < piece.pointCount(); ++point)
      EXPECT_EQ(positionOfId.emplace(ids[point], piece.position(point)).first->second,
                piece.position(point));

    // With one level of ghosts, a piece has every triangle that touches one of its own.
    std::set<Point> ownCorners;
    const std::span isGhost = piece.cells.back().fields.back().as<std::uint8_t>();
    piece.cells.back().forEach(
        [&](std::int64_t cell, auto corners)
        {
          if (isGhost[cell] != 0)
            return;
          const Triangle triangle{piece.position(corners[0]), piece.position(corners[1]),
                                  piece.position(corners[2])};
          owned.insert(triangle);
          ownCorners.insert(triangle.begin(), triangle.end());
        });
    std::multiset<Triangle> touching = triangleSetOf(whole);
    std::erase_if(touching,
                  [&](const Triangle& triangle)
                  {
                    return std::ranges::none_of(triangle, [&](const Point& at)
                                                { return ownCorners.contains(at); });
                  });
    EXPECT_TRUE(triangleSetOf(piece) == touching);
  }
  EXPECT_TRUE(owned == triangleSetOf(whole));
  EXPECT_EQ(std::ssize(positionOfId), whole.pointCount());
  EXPECT_EQ(positionOfId.rbegin()->first, whole.pointCount() - 1);
}

TEST(Query, AViewShowsTheNearSideOfTheOuterSphereOnly)
{
  const Folder folder;
  build(folder / "a", distances({32, 32, 32}), {{Structure::Ptot, 2}});
  const ViewRequest request{openCached(folder / "a"), 0, contourQuery({6, 13}), {}, 16};
  const std::multiset<Triangle> whole =
      triangleSetOf(queryAlone(*request.index, request.query).mesh);
  // A parallel projection along -z, from z = 100.
  const Camera camera{{1, 0, 0, -15, 0, 1, 0, -15, 0, 0, 1, -100, 0, 0, 0, 1},
                      {0.05, 0, 0, 0, 0, 0.05, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1},
                      200,
                      200};
  Culling culling;
  culling.setCamera(camera, Occlusion::Implicit);
  Ranks alone;
  const QueryResult result = culling.run(alone, request, false, {});
  const std::multiset<Triangle> shown = triangleSetOf(result.parts.front().mesh);

  EXPECT_TRUE(std::ranges::includes(whole, shown));
  for (const Triangle& triangle : whole)
  {
    const bool isOuter = distanceFromCentre(triangle[0]) > 10;
    const double height = triangle[0][2] - sphereCentre[2];
    if (!isOuter || std::abs(height) > 7)
    {
      ASSERT_EQ(shown.contains(triangle), isOuter && height > 0);
    }
  }
  EXPECT_LT(result.totalReport().metaCellsShown, result.totalReport().metaCellsActive * 3 / 4);
}

TEST(Query, PlayingWithPrefetchGivesEachStepsSurface)
{
  const Folder folder;
  std::vector<Volume<float>> steps;
  IndexBuilder builder(folder / "a", {{Structure::Auto, 24}});
  for (int step = 0; step < 6; ++step)
    builder.addStep(steps.emplace_back(waves({60, 50, 30}, step)).step(step));
  builder.commit();
  const auto index = openCached(folder / "a");
  index->prefetches = true;
  StepPredictor predictor;
  const Query query = contourQuery({1.5});
  for (const std::size_t step : {0, 1, 2, 3, 5, 4, 3, 3, 0})
  {
    const PartResult result = queryAlone(*index, query, step);
    prepareNextQuery(*index, step, query, predictor);
    EXPECT_EQ(result.mesh.pointCount(), crossedEdges(steps[step], 1.5, steps[step].box.cells()));
  }
}

/// Cuts off a cell's first node, halfway along its edges to the next three.
struct CornerCutter final : CellCode
{
  void contour(std::uint8_t /*type*/, std::span<const Point> /*nodes*/,
               std::span<const double> /*values*/, std::span<const std::int64_t> /*extra*/,
               CellContour& out) override
  {
    out = {3, {0, 1, 2}, {0.5, 0.5, 0, 0, 0.5, 0, 0.5, 0, 0.5, 0, 0, 0.5}};
  }

  VectorGradient gradient(std::uint8_t /*type*/, std::span<const Point> /*nodes*/,
                          std::span<const Point> /*values*/,
                          std::span<const std::int64_t> /*extra*/,
                          std::optional<int> /*node*/) override
  {
    throw BadMesh("a contour needs no gradient of a cell");
  }
};

TEST(Query, ACellThatIsNotLinearGoesToTheCallbackOrIsRefused)
{
  const Folder folder;
  std::mt19937_64 random(3);
  Tetrahedra mesh({2, 2, 2}, random);
  mesh.points = {{0, 0, 0}, {4, 0, 0}, {0, 4, 0}, {0, 0, 4}};
  mesh.values = {1, 0, 0, 0};
  mesh.cells = {{0, 1, 2, 3}};
  StepInput step = mesh.step();
  step.parts.front().mesh.chunk = [&](std::size_t)
  {
    CellChunk chunk{0, mesh.allCells()};
    chunk.cells.runs.front().shape.type = cellType::convexPointSet;
    return chunk;
  };
  IndexBuilder builder(folder / "a", {});
  builder.addStep(step);
  builder.commit();

  const auto index = openCached(folder / "a");
  EXPECT_ERROR(queryAlone(*index, contourQuery({0.75})),
               "type 41, which is not linear and needs VTK");
  const ResultMesh corner = queryAlone(*index, contourQuery({0.75}), 0, {.makeCellCode = [] {
                              return std::make_unique<CornerCutter>();
                            }}).mesh;
  EXPECT_EQ(triangleSetOf(corner), (std::multiset<Triangle>{{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}}));
}

} // namespace
} // namespace isoindex::test
