// Builds that fail, are killed or are read meanwhile. The linker sends the store's writes, syncs
// and renames through here.
#include "Index/Store/Fetch.h"
#include "Index/Store/Verify.h"
#include "Index/System/AvailableMemory.h"
#include "Kernels/Grid/FlyingEdges.h"
#include "Kernels/Grid/FullScan.h"
#include "Testing/Unit/Support.h"

#include <sys/resource.h>
#include <sys/wait.h>
#include <tbb/global_control.h>
#include <unistd.h>

#include <csignal>
#include <numeric>
#include <set>
#include <thread>

namespace
{

std::atomic<std::int64_t> callsUntilFailure = -1; ///< Negative for never.
std::atomic<bool> failuresLast = false;
std::atomic<int> failures = 0;

bool failsNow()
{
  if (callsUntilFailure < 0)
    return false;
  const bool fails = callsUntilFailure == 0;
  callsUntilFailure -= fails && failuresLast ? 0 : 1;
  failures += fails ? 1 : 0;
  return fails;
}

int noSpace()
{
  errno = ENOSPC;
  return -1;
}

} // namespace

extern "C"
{
  ssize_t __real_pwrite(int file, const void* bytes, size_t size, off_t offset);
  int __real_fsync(int file);
  int __real_rename(const char* from, const char* to);

  ssize_t __wrap_pwrite(int file, const void* bytes, size_t size, off_t offset)
  {
    const bool fails = failsNow();
    const ssize_t written = __real_pwrite(file, bytes, fails ? size / 2 : size, offset);
    return fails ? noSpace() : written;
  }
  int __wrap_fsync(int file)
  {
    return failsNow() ? noSpace() : __real_fsync(file);
  }
  int __wrap_rename(const char* from, const char* to)
  {
    return failsNow() ? noSpace() : __real_rename(from, to);
  }
}

namespace isoindex::test
{
namespace
{

/// Which build an index is from, and how many steps it has.
using State = std::pair<int, std::size_t>;

double sampleOf(int generation, std::size_t step, const Index3& at)
{
  return static_cast<double>(1000 * generation + 100 * step + at[0] + at[1] * at[2] % 5);
}

void write(const fs::path& path, int generation, std::size_t steps, bool append)
{
  IndexBuilder builder(path, {{Structure::Auto, 4}, 1 << 20, append});
  for (std::size_t step = builder.manifest().steps.size(); step < steps; ++step)
  {
    const Volume<float> volume({12, 9, 7},
                               [&](const Index3& at) { return sampleOf(generation, step, at); });
    builder.addStep(volume.step(step));
    builder.checkpoint();
  }
  builder.commit();
}

/// Every sample of every step must be of one build.
State stateOf(const fs::path& path)
{
  Store store(path);
  const int generation = static_cast<int>(store.channel({}).range.low) / 1000;
  const Grid& grid = store.manifest().grids.at(0);
  std::vector<MetaCellId> ids(grid.metaCellCount());
  std::iota(ids.begin(), ids.end(), 0);
  std::size_t wrong = 0;
  for (std::size_t step = 0; step < store.manifest().steps.size(); ++step)
  {
    const FetchedRange all =
        Fetch(store, step, grid, {channelToFetch(store, {step})}, ids).read(0, ids.size());
    for (const FetchedMetaCell& metaCell : all.metaCells)
      forEachIndex(metaCell.channels[0].box,
                   [&](const Index3& at) {
                     wrong += *metaCell.channels[0].at<float>(at) != sampleOf(generation, step, at);
                   });
  }
  EXPECT_EQ(wrong, 0U);
  return {generation, store.manifest().steps.size()};
}

void expectNothingLeftOver(const fs::path& path)
{
  std::map<std::string, std::uint64_t> expected{
      {"manifest.json", fs::file_size(path / "manifest.json")}};
  for (const Store store(path); const FileRecord& file : store.manifest().files)
    expected[file.name] = file.size;
  std::map<std::string, std::uint64_t> found;
  for (const fs::directory_entry& entry : fs::directory_iterator(path))
    found[entry.path().filename()] = entry.file_size();
  EXPECT_EQ(found, expected);
  EXPECT_EQ(found.size(), 3U);
}

/// The number of calls that it took to get through.
std::int64_t failEachInTurn(bool append, bool lasting)
{
  const State after = append ? State(1, 4) : State(2, 4);
  for (std::int64_t call = 0;; ++call)
  {
    const Folder folder;
    write(folder / "a", 1, 2, false);
    failuresLast = lasting;
    failures = 0;
    callsUntilFailure = call;
    try
    {
      write(folder / "a", after.first, after.second, append);
      callsUntilFailure = -1;
      EXPECT_EQ(failures, 0) << "failure " << call << " went unnoticed";
      return call;
    }
    catch (const Error& error)
    {
      callsUntilFailure = -1;
      EXPECT_TRUE(std::string(error.what()).starts_with((folder / "a").string())) << error.what();
    }
    // Only the sync after the last rename can fail with the new index in place.
    const State left = stateOf(folder / "a");
    EXPECT_TRUE(left == State(1, 2) || left == after) << call;
    EXPECT_EQ(verifyIndex(folder / "a"), std::vector<std::string>());
    write(folder / "a", after.first, after.second, append);
    EXPECT_EQ(stateOf(folder / "a"), after);
    expectNothingLeftOver(folder / "a");
  }
}

TEST(Faults, EachWriteSyncAndRenameOfARebuildFailsInTurn)
{
  EXPECT_GT(failEachInTurn(false, false), 50);
}

TEST(Faults, TheDiskFillsAtEachCallOfAnAppend)
{
  EXPECT_GT(failEachInTurn(true, true), 30);
}

/// A process that rebuilds and appends until it is killed.
class Writer
{
public:
  explicit Writer(const fs::path& path) : process_(fork())
  {
    for (int generation = 1; process_ == 0; generation = 3 - generation)
      try
      {
        write(path, generation, 2, false);
        write(path, generation, 3, true);
      }
      catch (const std::exception&)
      {
        _exit(1);
      }
  }
  Writer(const Writer&) = delete;
  Writer& operator=(const Writer&) = delete;

  ~Writer()
  {
    int status = 0;
    EXPECT_TRUE(process_ > 0 && kill(process_, SIGKILL) == 0 &&
                waitpid(process_, &status, 0) == process_);
    EXPECT_TRUE(WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL);
  }

private:
  pid_t process_;
};

const std::set<State> everyState{{1, 2}, {1, 3}, {2, 2}, {2, 3}};

TEST(Faults, AWriterThatIsKilledAtAnyTimeLeavesAWholeIndex)
{
  const tbb::global_control noThreadsToLose(tbb::global_control::max_allowed_parallelism, 1);
  const Folder folder;
  const auto start = std::chrono::steady_clock::now();
  write(folder / "a", 2, 2, false);
  const auto oneBuild = std::chrono::steady_clock::now() - start;
  std::mt19937_64 random(1);
  int withLeftovers = 0;
  for (int kills = 0; kills < 150; ++kills)
  {
    {
      const Writer writer(folder / "a");
      std::this_thread::sleep_for(oneBuild * (random() % 400) / 100);
    }
    EXPECT_TRUE(everyState.contains(stateOf(folder / "a")));
    EXPECT_EQ(verifyIndex(folder / "a"), std::vector<std::string>());
    withLeftovers += contentsOf(folder / "a").size() > 3 ? 1 : 0;
    write(folder / "a", 2, 2, false);
    expectNothingLeftOver(folder / "a");
  }
  EXPECT_GT(withLeftovers, 30);
}

TEST(Faults, AReaderSeesTheOldIndexOrTheNew)
{
  const tbb::global_control noThreadsToLose(tbb::global_control::max_allowed_parallelism, 1);
  const Folder folder;
  write(folder / "a", 2, 3, false);
  const Writer writer(folder / "a");
  std::set<State> seen;
  for (int reads = 0; reads < 1000 || (seen != everyState && reads < 200000); ++reads)
    seen.insert(stateOf(folder / "a"));
  EXPECT_EQ(seen, everyState);
}

TEST(Faults, VerifyNoticesEveryCutAndTheBytesThatAnAppendLeftBehind)
{
  const Folder folder;
  for (const std::size_t steps : {1, 2})
  {
    IndexBuilder builder(folder / "a", {{}, 1 << 20, true});
    builder.recordSources({{"/source", 1, 2}});
    builder.addStep(waves({5, 4, 3}).step(steps));
    builder.commit();
  }
  const auto isFound = [&](const std::string& name, const std::string& spoilt)
  {
    writeFile(folder / "a" / name, spoilt);
    try
    {
      return !verifyIndex(folder / "a").empty();
    }
    catch (const Error& error)
    {
      return std::string(error.what()).starts_with((folder / "a").string());
    }
  };
  for (const auto& [name, content] : contentsOf(folder / "a"))
  {
    // The manifest's last byte is white space.
    for (std::size_t at = 0; at + 1 < content.size(); at += content.size() / 300 + 1)
    {
      std::string flipped = content;
      flipped[at] = static_cast<char>(~flipped[at]);
      EXPECT_TRUE(isFound(name, content.substr(0, at)) && isFound(name, flipped))
          << name << " at " << at;
    }
    EXPECT_FALSE(isFound(name, content));
  }
}

TEST(AvailableMemory, IsTheLeastThatTheSystemAndAnyGroupAboveLeave)
{
  const Folder root;
  const auto put = [&](const std::string& name, const std::string& content)
  {
    fs::create_directories((root / name).parent_path());
    writeFile(root / name, content);
  };
  put("proc/meminfo", "MemTotal:  9000 kB\nMemAvailable:    8000 kB\n");
  EXPECT_EQ(availableMemory(1, root / ""), 8000U * 1024);

  put("proc/self/cgroup", "0::/job/step\n");
  put("sys/fs/cgroup/job/step/memory.max", "max\n");
  put("sys/fs/cgroup/job/memory.max", "500000\n");
  put("sys/fs/cgroup/job/memory.current", "400000\n");
  put("sys/fs/cgroup/job/memory.stat", "anon 1\ninactive_file 20000\nactive_file 3000\n");
  EXPECT_EQ(availableMemory(1, root / ""), 123000U);
  put("sys/fs/cgroup/job/step/memory.high", "90000\n");
  EXPECT_EQ(availableMemory(3, root / ""), 30000U);

  put("sys/fs/cgroup/job/step/cpu.max", "max 100000\n");
  EXPECT_EQ(cpuQuota(root / ""), infinity);
  put("sys/fs/cgroup/job/cpu.max", "250000 100000\n");
  EXPECT_EQ(cpuQuota(root / ""), 2.5);

  put("proc/self/cgroup", "5:cpu,cpuacct:/\n4:memory:/hidden/by/a/container\n0::/\n");
  put("sys/fs/cgroup/memory/memory.limit_in_bytes", "70000\n");
  put("sys/fs/cgroup/memory/memory.usage_in_bytes", "60000\n");
  put("sys/fs/cgroup/memory/memory.stat", "inactive_file 7\ntotal_inactive_file 500\n");
  EXPECT_EQ(availableMemory(1, root / ""), 10500U);
  put("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "50000\n");
  put("sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n");
  EXPECT_EQ(cpuQuota(root / ""), 0.5);
}

TEST(AvailableMemory, TheLimitOfAddressSpaceIsNotSharedAmongRanks)
{
  const Folder root; // It tells of no other limit.
  rlimit before{};
  getrlimit(RLIMIT_AS, &before);
  const rlimit lowered{std::min(rlim_t{3} << 46, before.rlim_max), before.rlim_max};
  setrlimit(RLIMIT_AS, &lowered);
  const std::size_t available = availableMemory(64, root / "");
  setrlimit(RLIMIT_AS, &before);
  EXPECT_EQ(available, lowered.rlim_cur / 3);
}

TEST(MemoryGuard, ASurfaceThatIsTooLargeIsCountedAndNotMade)
{
  std::mt19937_64 random(1);
  const Volume<std::uint8_t> noise({160, 160, 160}, [&](const Index3&) { return random() % 2; });
  GridFields fields;
  fields.values = noise.view();
  FullScan source(noise.box.end, fields, 1);
  SurfaceOptions options{{0.5}, false, false, false, false, ScalarType::UInt8, {}, {}};
  const Surface whole = contourBricks(source, {noise.box.end}, options, voxelCases());
  int looks = 0;
  options.memory.available = [&] { return ++looks, std::size_t{50} << 20; };
  try
  {
    contourBricks(source, {noise.box.end}, options, voxelCases());
    FAIL();
  }
  catch (const TooLarge& size)
  {
    EXPECT_EQ(size.cells, whole.triangles().count);
    EXPECT_EQ(size.bytes, 12U * whole.pointCount + 16U * whole.triangles().count + 4);
    EXPECT_EQ(looks, 1); // It gave up at its first 8 MiB.
  }
}

} // namespace
} // namespace isoindex::test
