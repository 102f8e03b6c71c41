// Two writers in one directory. The linker makes every flock succeed, as it does for writers on two
// nodes of GPFS.
#include "Index/Store/Verify.h"
#include "Index/Store/WriterLock.h"
#include "Testing/Unit/Support.h"

#include <thread>

extern "C" int __wrap_flock(int /*file*/, int /*operation*/)
{
  return 0;
}

namespace isoindex::test
{
namespace
{

constexpr WriterLock::Duration shortPatience(600);

/// Makes the lock look like one from another machine.
void moveToOtherHost(const fs::path& lock)
{
  writeFile(lock, "node17 4242 1000 another-boot 1 1");
}

TEST(WriterLock, AnOwnerOnAnotherMachineKeepsItWhileItRuns)
{
  const Folder folder;
  const WriterLock owner(folder / "", shortPatience);
  moveToOtherHost(folder / "writer.lock");
  try
  {
    const WriterLock second(folder / "", 10 * shortPatience);
    FAIL();
  }
  catch (const Error& error)
  {
    EXPECT_NE(std::string(error.what()).find("4242 on node17"), std::string::npos);
  }
}

TEST(WriterLock, ThatOfAKilledOwnerOnAnotherMachineIsTakenOver)
{
  const Folder folder;
  moveToOtherHost(folder / "writer.lock");
  EXPECT_TRUE(WriterLock(folder / "", shortPatience).isHeld());
  EXPECT_FALSE(fs::exists(folder / "writer.lock"));
}

TEST(WriterLock, AWriterThatHasLostItCommitsNothingAndSpoilsNothing)
{
  for (const bool firstAppends : {false, true})
    for (const bool secondAppends : {false, true})
      for (const bool secondIsSooner : {false, true})
      {
        const Folder folder;
        const Volume<float> volume = waves({20, 20, 20});
        build(folder / "a", volume);
        auto first =
            std::make_unique<IndexBuilder>(folder / "a", BuildOptions{{}, 1 << 20, firstAppends});
        first->addStep(volume.step(1));
        fs::remove(folder / "a" / "writer.lock");
        IndexBuilder second(folder / "a", {{}, 1 << 20, secondAppends});
        second.addStep(waves({20, 20, 20}, 1).step(2));
        if (secondIsSooner)
          second.commit();
        EXPECT_THROW(first->commit(), Error);
        first.reset();
        if (!secondIsSooner)
          try
          {
            second.commit();
          }
          catch (const Error&)
          {
            // Both appended to one file, so both fail.
            EXPECT_TRUE(firstAppends && secondAppends);
            EXPECT_EQ(verifyIndex(folder / "a"), std::vector<std::string>());
            EXPECT_EQ(Store(folder / "a").manifest().steps.size(), 1U);
            continue;
          }
        EXPECT_EQ(verifyIndex(folder / "a"), std::vector<std::string>());
        EXPECT_EQ(Store(folder / "a").manifest().steps.back().time, 2);
      }
}

TEST(Transaction, AManifestWhoseFilesAreGoneIsNotCommitted)
{
  const Folder folder;
  const Volume<float> volume = waves({20, 20, 20});
  build(folder / "a", volume);
  const auto before = contentsOf(folder / "a");
  {
    IndexBuilder builder(folder / "a", {});
    builder.addStep(volume.step());
    fs::remove(folder / "a" / builder.manifest().files.front().name);
    EXPECT_THROW(builder.commit(), Error);
  }
  EXPECT_EQ(contentsOf(folder / "a"), before);
}

TEST(Transaction, AFileThatNfsKeepsDoesNotBlockAResume)
{
  const Folder folder;
  const Volume<float> volume = waves({5, 5, 5});
  {
    IndexBuilder killed(folder / "a", {});
    killed.addStep(volume.step(0));
    killed.checkpoint();
  }
  writeFile(folder / "a" / ".nfs00000000012c0a5700000001", "scratch");
  build(folder / "a", volume, {{}, 1 << 20, true});
  EXPECT_EQ(Store(folder / "a").manifest().steps.size(), 2U);
}

} // namespace
} // namespace isoindex::test
