// The public interface for contouring arrays and reading an index.
#include "Testing/Unit/Spheres.h"

#include <future>
#include <set>

namespace isoindex::test
{
namespace
{

/// The same samples as each kind of grid, with their positions and a cell field beside them.
struct AllGrids
{
  explicit AllGrids(const Index3& size) : volume(distances(size))
  {
    forEachIndex(volume.box, [&](const Index3& at)
                 { std::ranges::copy(pointAt(at), std::back_inserter(points)); });
    forEachIndex(volume.box.cells(),
                 [&](const Index3& at)
                 {
                   cellX.push_back(static_cast<std::int16_t>(at[0]));
                   for (const int corner : {0, 1, 3, 2, 4, 5, 7, 6})
                     ids.push_back(volume.view().offsetOf(
                         {at[0] + corner % 2, at[1] + corner / 2 % 2, at[2] + corner / 4}));
                 });
    types.assign(cellX.size(), 12);
  }

  Dataset dataset(int kind) const
  {
    const Index3 size = volume.box.end;
    Dataset data{
        ImageGrid{size},
        {{"r", volume.samples}, {"at", {points, 3}}, {"cellX", cellX, Association::Cells}}};
    RectilinearGrid rectilinear;
    for (int axis = 0; axis < 3; ++axis)
      for (std::int64_t i = 0; i < size[axis]; ++i)
        rectilinear.axes[axis].push_back(static_cast<double>(i));
    if (kind == 1)
      data.grid = rectilinear;
    if (kind == 2)
      data.grid = CurvilinearGrid{size, points};
    if (kind == 3)
      data.grid = UnstructuredMesh{points, types, ids};
    return data;
  }

  Volume<float> volume;
  std::vector<double> points;
  std::vector<std::int16_t> cellX;
  std::vector<std::uint8_t> types;
  std::vector<std::int64_t> ids;
};

void writeIndex(const fs::path& path, const Dataset& data, const WriterOptions& options = {})
{
  Writer writer(path, options);
  writer.addStep(data);
  writer.commit();
}

void expectSphere(const Isosurface& surface, double radius)
{
  EXPECT_NEAR(volumeWithin(trianglesOf(surface)) / sphereVolume(radius), 1, 0.01);
  EXPECT_EQ(surface.pointCount(), surface.triangleCount() / 2 + 2) << "by Euler's formula";
  const std::span at = surface.field("at").as<double>();
  for (std::size_t id = 0; id < surface.pointCount(); ++id)
    for (int axis = 0; axis < 3; ++axis)
    {
      const double position = pointOf(surface, id)[axis];
      ASSERT_NEAR(at[3 * id + axis], position, 1e-5);
      ASSERT_NEAR(surface.normals()[3 * id + axis], (sphereCentre[axis] - position) / radius, 0.1);
    }
  const std::span cellX = surface.field("cellX", Association::Cells).as<std::int16_t>();
  for (std::size_t corner = 0; corner < surface.triangles().size(); ++corner)
    ASSERT_NEAR(pointOf(surface, surface.triangles()[corner])[0], cellX[corner / 3] + 0.5, 0.5);
}

class OnEachGrid : public testing::TestWithParam<int>
{
};

TEST_P(OnEachGrid, AScanAndAnIndexGiveASphere)
{
  const Folder folder;
  const AllGrids grids({36, 33, 32});
  const Dataset data = grids.dataset(GetParam());
  const ContourRequest request{.field = "r", .isovalues = {11}};
  writeIndex(folder / "a", data, {.metaCellSize = GetParam() == 0 ? 24 : 6});
  const Isosurface scanned = contour(data, request);
  const Isosurface indexed = Index(folder / "a").contour(request);
  expectSphere(scanned, 11);
  expectSphere(indexed, 11);
  EXPECT_TRUE(trianglesOf(indexed) == trianglesOf(scanned));
  EXPECT_GT(indexed.statistics().bytesRead, 0U);
}

INSTANTIATE_TEST_SUITE_P(Library, OnEachGrid, testing::Range(0, 4));

/// The position and the value of each sample, whatever the order of the points.
std::multiset<std::array<double, 4>> samplesOf(const Dataset& data)
{
  const auto named = [&](const char* name)
  { return std::ranges::find(data.fields, name, &FieldArray::name)->values; };
  const std::span at = named("at").as<double>();
  std::multiset<std::array<double, 4>> samples;
  for (std::size_t point = 0; const float value : named("r").as<float>())
  {
    samples.insert({at[point], at[point + 1], at[point + 2], value});
    point += 3;
  }
  return samples;
}

TEST_P(OnEachGrid, TheDataComesBackAlsoFromACopyOfTheIndex)
{
  const Folder folder;
  const AllGrids grids({30, 26, 9});
  const Dataset data = grids.dataset(GetParam());
  writeIndex(folder / "a", data, {.metaCellSize = 24});
  Writer writer(folder / "a", {.metaCellSize = 5, .memoryLimit = 1 << 20});
  writer.addSteps(folder / "a");
  const StoredData before = Index(folder / "a").read();
  writer.commit();
  for (const StoredData& stored : {before, Index(folder / "a").read()})
  {
    ASSERT_EQ(stored.blocks.size(), 1);
    EXPECT_EQ(stored.blocks[0].grid.index(), data.grid.index());
    EXPECT_EQ(samplesOf(stored.blocks[0]), samplesOf(data));
  }
}

TEST_P(OnEachGrid, ASliceLiesInItsPlaneAndFieldsAreDerivedExactly)
{
  const Folder folder;
  const AllGrids grids({12, 9, 10});
  writeIndex(folder / "a", grids.dataset(GetParam()), {.metaCellSize = 4, .fields = {"at"}});
  writeIndex(folder / "a", grids.dataset(GetParam()),
             {.derive = {"divergence", "q-criterion"}, .addFields = true});
  const Isosurface cut = Index(folder / "a").slice({.origin = {0, 2.25, 0}, .normal = {0, 1, 0}});
  ASSERT_EQ(cut.pointCount(), 12 * 10);
  for (std::size_t point = 0; point < cut.pointCount(); ++point)
  {
    // The gradient of the position is the identity.
    EXPECT_EQ(cut.field("at").as<double>()[3 * point + 1], 2.25);
    EXPECT_NEAR(cut.field("Divergence").as<double>()[point], 3, 1e-12);
    EXPECT_NEAR(cut.field("Q Criterion").as<double>()[point], -1.5, 1e-12);
  }
}

TEST(Library, AStrideTakesEveryNthSampleFromTheCoarseLevelOrTheValues)
{
  const Folder folder;
  const Volume<float> volume = distances({130, 95, 86});
  const Dataset data{ImageGrid{volume.box.end}, {{"r", volume.samples}}};
  writeIndex(folder / "a", data);
  const Index index(folder / "a");
  for (const int stride : {3, 4, 20})
  {
    std::vector<float> expected;
    forEachIndex(volume.box,
                 [&](const Index3& at)
                 {
                   if (at[0] % stride + at[1] % stride + at[2] % stride == 0)
                     expected.push_back(*volume.view().at<float>(at));
                 });
    const StoredData stored = index.read({.stride = stride});
    EXPECT_TRUE(std::ranges::equal(stored.blocks.at(0).fields.at(0).values.as<float>(), expected));
    const std::size_t triangles = contour(stored.blocks[0], {.isovalues = {30}}).triangleCount();
    EXPECT_GT(triangles, 0);
    EXPECT_EQ(index.contour({.isovalues = {30}, .stride = stride}).triangleCount(), triangles);
    EXPECT_EQ(contour(data, {.isovalues = {30}, .stride = stride}).triangleCount(), triangles);
  }
}

TEST(Library, ContoursOneArrayWhereItsGridLies)
{
  const std::vector<std::uint8_t> values{0, 10, 0, 10, 0, 10, 0, 10};
  const Isosurface plane =
      contour(values, {.dimensions = {2, 2, 2}, .origin = {5, 0, 0}, .spacing = {2, 1, 1}}, 2.5);
  ASSERT_EQ(plane.triangleCount(), 2U);
  for (std::size_t id = 0; id < plane.pointCount(); ++id)
    EXPECT_EQ(pointOf(plane, id)[0], 5.5);
  EXPECT_EQ(plane.field("values").as<float>()[0], 2.5F);
  EXPECT_EQ(contour(values, {.dimensions = {2, 4, 1}}, 2.5).lines().size(), 2U * 3);
  EXPECT_EQ(contour(values, {.dimensions = {8, 1, 1}}, 2.5).vertices().size(), 7U);
  EXPECT_TRUE(contour(values, {.dimensions = {2, 2, 2}}, 11).triangles().empty());
  EXPECT_EQ(contour({}, {}, 1).pointCount(), 0U);
}

TEST(Library, ListsFieldsAndTakesComponentsRegionsAndChosenFields)
{
  const Folder folder;
  const AllGrids grids({20, 10, 9});
  writeIndex(folder / "a", grids.dataset(0), {.metaCellSize = 4});
  const Index index(folder / "a");
  EXPECT_EQ(index.stepCount(), 1U);
  EXPECT_TRUE(index.times().empty());
  const std::vector<FieldInfo> fields = index.fields();
  ASSERT_EQ(fields.size(), 3U);
  EXPECT_EQ(fields[1].components, 3);
  EXPECT_DOUBLE_EQ(fields[1].range[1], std::hypot(19, 9, 8));
  EXPECT_EQ(std::tie(fields[2].name, fields[2].association, fields[2].type, fields[2].range),
            std::tuple("cellX", Association::Cells, DataType::Int16, std::array{0.0, 18.0}));

  ContourRequest request{.field = "at_X",
                         .isovalues = {2.5},
                         .normals = false,
                         .gradients = true,
                         .carriedFields = {{"r"}}};
  const Isosurface plane = index.contour(request);
  EXPECT_EQ(plane.triangleCount(), 2U * 9 * 8);
  EXPECT_EQ(plane.statistics().metaCellsActive, 3U * 2);
  EXPECT_EQ(plane.fields().size(), 2U);
  EXPECT_TRUE(plane.normals().empty());
  EXPECT_EQ(plane.gradients()[0], 1);
  request.region = {0, 9, 0.5, 2.5, 0.5, 1.5};
  EXPECT_EQ(index.contour(request).triangleCount(), 2U * 3 * 2);
}

TEST(Library, JoinsTheSurfacesOfBlocksThatDifferInType)
{
  const Folder folder;
  const Volume<float> first = distances({32, 32, 32});
  const Volume<double> second({32, 32, 32}, [&](const Index3& at) { return 2 * first[at]; });
  StepInput step = first.step();
  step.parts.push_back(second.step().parts.front());
  step.parts.back().coordinateType = ScalarType::Float64;
  step.layout.nodes = {{LayoutNode::Kind::MultiBlock, {}, 2}, {}, {}};
  IndexBuilder builder(folder / "a", {});
  builder.addStep(step);
  builder.commit();

  const Isosurface both = Index(folder / "a").contour({.isovalues = {14}});
  EXPECT_NEAR(volumeWithin(trianglesOf(both)) / (sphereVolume(14) + sphereVolume(7)), 1, 0.01);
  EXPECT_EQ(std::ranges::count(both.field("f").as<double>(), 14), both.pointCount());
  EXPECT_EQ(both.normals().size(), 3 * both.pointCount());
}

TEST(Library, ThreadsMayShareAnIndexAndOneMayCancel)
{
  const Folder folder;
  const Volume<float> volume = distances({32, 32, 32});
  writeIndex(folder / "a", {ImageGrid{volume.box.end}, {{"r", volume.samples}}},
             {.metaCellSize = 3});
  const Index index(folder / "a");
  std::map<int, std::future<Isosurface>> surfaces;
  for (int radius = 9; radius < 14; ++radius)
    surfaces[radius] = std::async(std::launch::async, [&, radius]
                                  { return index.contour({.isovalues = {1.0 * radius}}); });
  EXPECT_THROW(index.contour({.isovalues = {9},
                              .threads = 1,
                              .progress = [](double) { throw std::domain_error("stop"); }}),
               std::domain_error);
  for (auto& [radius, surface] : surfaces)
    EXPECT_NEAR(volumeWithin(trianglesOf(surface.get())) / sphereVolume(radius), 1, 0.01);
}

TEST(Library, RefusesBadRequestsWithTheCause)
{
  const Folder folder;
  const AllGrids grids({3, 3, 3});
  EXPECT_ERROR(Index{folder / "a"}, (folder / "a").string() + " does not exist");
  writeIndex(folder / "a", grids.dataset(0));
  const Index index(folder / "a");
  EXPECT_ERROR(index.contour({.field = "p"}),
               "has no field \"p\" at step 0. It has \"at\", \"cellX\", \"r\"");
  EXPECT_ERROR(index.contour({.field = "r", .step = 1}), "has no step 1");
  EXPECT_ERROR(index.contour({.field = "r", .carriedFields = {{"p"}}}), "no field \"p\" to carry");
  EXPECT_ERROR(index.contour({.field = "r", .region = {{1, 0, 0, 1, 0, 1}}}), "the region must be");
  EXPECT_ERROR(index.contour({.field = "r", .isovalues = {25}}).field("p"), "no point field \"p\"");
  EXPECT_ERROR(index.contour({.field = "r", .isovalues = {25}}).points().as<double>(),
               "another type");
  EXPECT_ERROR(contour(grids.dataset(0), {.field = "p"}), "has no field \"p\"");
}

TEST(Library, RefusesBadArraysWithTheCause)
{
  AllGrids grids({3, 3, 3});
  const auto scan = [](const Dataset& data) { contour(data, {.field = "r", .isovalues = {25}}); };
  const Array values = grids.volume.samples;
  EXPECT_ERROR(contour(values, {{3, 3, 4}}, 1), "\"values\" has 27 numbers, and needs 36");
  EXPECT_ERROR(contour(values, {{-3, -3, 3}}, 1), "negative");
  EXPECT_ERROR(contour(values, {{1 << 30, 1 << 30, 1 << 4}}, 1), "too large");
  EXPECT_ERROR(contour(values, {{3, 3, 3}, {NAN, 0, 0}}, 1), "not finite");
  EXPECT_ERROR(contour({DataType::Int8, nullptr, 27}, {{3, 3, 3}}, 1), "null");
  EXPECT_ERROR(scan({ImageGrid{{3, 3, 3}}, {{"r", values}, {"r", values}}}), "given twice");
  EXPECT_ERROR(scan({CurvilinearGrid{{3, 3, 3}, values}, {{"r", values}}}),
               "points has 27 numbers");
  grids.ids[5] = 27;
  EXPECT_ERROR(scan(grids.dataset(3)), "a point that the mesh does not have");
  grids.types[1] = 10;
  EXPECT_ERROR(scan(grids.dataset(3)), "has 64 ids, and the cell types need 60");
  grids.types[2] = 42;
  EXPECT_ERROR(scan(grids.dataset(3)), "cell 2 has the type 42");
}

} // namespace
} // namespace isoindex::test
