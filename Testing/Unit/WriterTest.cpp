// The public writer, alone and on several ranks.
#include "Testing/Unit/Spheres.h"
#include "Testing/Unit/ThreadRanks.h"

namespace isoindex::test
{
namespace
{

Dataset imageOf(const Volume<float>& volume, const Index3& first = {})
{
  return {ImageGrid{.dimensions = volume.box.end, .first = first}, {{"f", volume.samples}}};
}

/// The samples of `box`, as an array of their own.
Volume<float> partOf(const Volume<float>& whole, const Box& box)
{
  return {box.size(), [&](const Index3& at) {
            return whole[{box.begin[0] + at[0], box.begin[1] + at[1], box.begin[2] + at[2]}];
          }};
}

TEST(Writer, ReadersSeeTheStepsThatWereCommitted)
{
  const Folder folder;
  const std::array steps{waves({9, 8, 7}, 0), waves({9, 8, 7}, 1), waves({12, 8, 7}, 2)};
  {
    Writer writer(folder / "a");
    writer.addStep(imageOf(steps[0]), 0.5);
    EXPECT_ERROR(Index{folder / "a"}, "no manifest");
    writer.commit();
    writer.addStep(imageOf(steps[1]));
    writer.commit();
    writer.commit();
    writer.addStep(imageOf(steps[0]), 9);
  }
  const Index before(folder / "a");
  Writer writer(folder / "a", {.append = true});
  EXPECT_EQ(writer.times(), (std::vector{0.5, 1.5}));
  writer.addStep(imageOf(steps[2]), 4);
  writer.commit();

  const Index after(folder / "a");
  EXPECT_EQ(before.stepCount(), 2U);
  EXPECT_EQ(after.times(), (std::vector{0.5, 1.5, 4.0}));
  EXPECT_EQ(after.stepAt(3), 1U);
  for (std::size_t step = 0; step < steps.size(); ++step)
    EXPECT_TRUE(trianglesOf(after.contour({.isovalues = {0.3}, .step = step})) ==
                trianglesOf(contour(imageOf(steps[step]), {.isovalues = {0.3}})));
}

TEST(Writer, ARefusedStepCostsNoOther)
{
  const Folder folder;
  const Volume<float> volume = waves({5, 5, 5});
  Writer writer(folder / "a");
  writer.addStep(imageOf(volume), 1);
  EXPECT_ERROR(writer.addStep(imageOf(volume), 1), "step 1 cannot be indexed, because its time");
  EXPECT_ERROR(writer.addStep({ImageGrid{{5, 5, 6}}, {{"f", volume.samples}}}), "needs 150");
  writer.addStep(imageOf(volume), 2);
  writer.commit();
  EXPECT_EQ(Index(folder / "a").times(), (std::vector{1.0, 2.0}));
}

TEST(Writer, SaysSoOnceItHasFailed)
{
  const Folder folder;
  EXPECT_ERROR(Writer(folder / "a", {.memoryLimit = 512}), "in bytes");
  EXPECT_ERROR(Writer{""}, "needs the path");
  Writer writer(folder / "a");
  EXPECT_ERROR(Writer{folder / "a"}, (folder / "a").string());
  EXPECT_ERROR(writer.commit(), "nothing to index");
  EXPECT_ERROR(writer.addStep(imageOf(waves({5, 5, 5}))), "this writer has failed");
  EXPECT_FALSE(fs::exists(folder / "a"));
}

RC_GTEST_PROP(Writer, TheRanksBoxesMakeOneGridWithOrWithoutSharedPoints, ())
{
  const Folder folder;
  const Index3 size{pick(4, 30), pick(4, 12), pick(4, 12)};
  const Volume<float> whole = waves(size);
  const std::int64_t shared = pick(0, 1);
  const std::int64_t x = pick(1, size[0] - 1 - shared);
  const std::int64_t z = pick(1, size[2] - 1 - shared);
  const std::array<Box, 4> boxes{{{{x, 0, 0}, {size[0], size[1], z + shared}},
                                  {},
                                  {{}, {x + shared, size[1], size[2]}},
                                  {{x, 0, z}, size}}};
  const auto metaCellSize = static_cast<int>(pick(2, 9));
  onThreads(boxes.size(),
            [&](const std::shared_ptr<Communicator>& communicator)
            {
              const Box& box = boxes[communicator->rank()];
              Writer writer(folder / "a",
                            {.metaCellSize = metaCellSize, .communicator = communicator});
              for (int step = 0; step < 2; ++step, writer.commit())
                writer.addStep(imageOf(partOf(whole, box), box.begin), step);
            });
  const Isosurface ours = Index(folder / "a").contour({.isovalues = {0.9}, .step = 1});
  const Isosurface scanned = contour(imageOf(whole), {.isovalues = {0.9}});
  RC_ASSERT(ours.pointCount() == scanned.pointCount());
  RC_ASSERT(trianglesOf(ours) == trianglesOf(scanned));
}

TEST(Writer, TheRanksMeshesAreWeldedWhereTheirPointsCoincide)
{
  const Folder folder;
  onThreads(3,
            [&](const std::shared_ptr<Communicator>& communicator)
            {
              std::vector<float> points;
              std::vector<float> heights;
              forEachIndex({{communicator->rank(), 0, 0}, {communicator->rank() + 2, 2, 2}},
                           [&](const Index3& at)
                           {
                             points.insert(points.end(), at.begin(), at.end());
                             heights.push_back(points.back());
                           });
              const std::array<std::uint8_t, 1> voxel{11};
              const std::array<std::int64_t, 8> ids{0, 1, 2, 3, 4, 5, 6, 7};
              Writer writer(folder / "a", {.communicator = communicator});
              writer.addStep({UnstructuredMesh{points, voxel, ids}, {{"z", heights}}});
              writer.commit();
            });
  const Isosurface strip = Index(folder / "a").contour({.isovalues = {0.5}});
  EXPECT_EQ(strip.triangleCount(), 6U);
  EXPECT_EQ(strip.pointCount(), 8U);
}

TEST(Writer, EveryRankHearsOfBoxesThatDoNotFit)
{
  const Folder folder;
  const Volume<float> part = waves({4, 4, 4});
  const std::vector<float> cells(27);
  onThreads(2,
            [&](const std::shared_ptr<Communicator>& communicator)
            {
              const std::int64_t rank = communicator->rank();
              Writer writer(folder / "a", {.communicator = communicator});
              EXPECT_ERROR(writer.addStep(imageOf(part, {0, 5 * rank, 0})),
                           "no rank has the point (0, 4, 0)");
              EXPECT_ERROR(writer.addStep(imageOf(part)), "several ranks have the same box");
              Dataset data = imageOf(part, {0, 4 * rank, 0});
              EXPECT_ERROR(writer.addStep(data, rank), "different times");
              data.fields.push_back({"c", cells, Association::Cells});
              EXPECT_ERROR(writer.addStep(data), "no rank has the cell (0, 3, 0)");
              data.fields.back().values.size -= rank;
              EXPECT_ERROR(writer.addStep(data),
                           "has 26 numbers, and needs 27. This was on rank 1");
              data.fields.pop_back();
              writer.addStep(data);
              writer.commit();
            });
  EXPECT_EQ(Index(folder / "a").stepCount(), 1U);
}

} // namespace
} // namespace isoindex::test
