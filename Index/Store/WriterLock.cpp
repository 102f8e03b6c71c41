#include "Index/Store/WriterLock.h"

#include "Index/Store/Error.h"
#include "Index/Store/FileNames.h"

#include <sys/stat.h>
#include <unistd.h>

#include <condition_variable>
#include <fstream>
#include <iterator>
#include <mutex>
#include <random>
#include <sstream>
#include <vector>

namespace isoindex
{

namespace
{

std::vector<std::string> wordsIn(const std::string& text)
{
  std::istringstream stream(text);
  return {std::istream_iterator<std::string>(stream), {}};
}

/// Empty if it is no regular file.
std::string textOf(const std::filesystem::path& path)
{
  std::error_code ignored;
  std::string line;
  if (std::filesystem::is_regular_file(path, ignored))
    std::getline(std::ifstream(path), line);
  return line;
}

/// The start time of a local process, which distinguishes it from a later one with the same id.
/// Empty if it has ended.
std::string startOfProcess(const std::string& id)
{
  const std::string status = textOf("/proc/" + id + "/stat");
  const std::vector<std::string> words = wordsIn(status.substr(status.rfind(')') + 1));
  constexpr std::size_t startTime = 19;
  return words.size() > startTime && words[0] != "Z" ? words[startTime] : "";
}

/// Identifies the PID namespace, within which process ids are comparable.
std::string processNamespace()
{
  std::error_code ignored;
  return textOf("/proc/sys/kernel/random/boot_id") + "/" + std::to_string(getuid()) + "/" +
         std::filesystem::read_symlink("/proc/self/ns/pid", ignored).string();
}

/// The inode tells a real lock from one that was copied with the directory.
std::string inodeOf(const std::filesystem::path& path)
{
  struct stat status = {};
  return std::to_string(stat(path.c_str(), &status) == 0 ? status.st_ino : 0);
}

/// The words of a lock file.
enum OwnerWord : std::uint8_t
{
  host,
  process,
  started,
  processSpace,
  inode,
  token,
  wordCount
};

std::string describeOwner(const std::filesystem::path& lock)
{
  std::array<char, 256> name{};
  gethostname(name.data(), name.size() - 1);
  const std::string id = std::to_string(getpid());
  return std::string(name.data()) + " " + id + " " + startOfProcess(id) + " " + processNamespace() +
         " " + inodeOf(lock) + " " + std::to_string(std::random_device()());
}

/// It opens the file first, since that makes NFS ask the server.
std::filesystem::file_time_type lastTouchOf(const std::filesystem::path& path)
{
  textOf(path);
  std::error_code ignored;
  return std::filesystem::last_write_time(path, ignored);
}

bool isTouchedWithin(const std::filesystem::path& path, WriterLock::Duration patience)
{
  const auto before = lastTouchOf(path);
  constexpr int looks = 60;
  for (int look = 0; look < looks; ++look)
  {
    std::this_thread::sleep_for(patience / looks);
    if (lastTouchOf(path) != before)
      return true;
  }
  return false;
}

} // namespace

WriterLock::WriterLock(const std::filesystem::path& directory, Duration patience)
    : path_(directory / lockName)
{
  while (!(file_ = File::createUnlessPresent(path_)))
    removeIfAbandoned(patience);
  try
  {
    file_->tryLock(); // Earlier releases check this kernel lock.
    content_ = describeOwner(path_);
    file_->write(0, std::as_bytes(std::span(content_)));
    file_->sync();
    heartbeat_ = std::jthread(
        [this, pause = patience / 15](const std::stop_token& stop)
        {
          std::mutex mutex;
          std::condition_variable_any wake;
          for (std::unique_lock lock(mutex);
               !wake.wait_for(lock, stop, pause, [&] { return stop.stop_requested(); });)
            file_->touch();
        });
  }
  catch (...)
  {
    unlink(path_.c_str());
    throw;
  }
}

WriterLock::~WriterLock()
{
  heartbeat_ = {};
  const bool wasHeld = isHeld();
  file_.reset(); // Close it first, or NFS would keep the file under another name.
  if (wasHeld)
    unlink(path_.c_str());
}

bool WriterLock::isHeld() const noexcept
{
  try
  {
    return textOf(path_) == content_;
  }
  catch (const std::exception&)
  {
    return false;
  }
}

void WriterLock::removeIfAbandoned(Duration patience) const
{
  const std::string content = textOf(path_);
  const std::vector<std::string> owner = wordsIn(content);
  const bool isNamed = owner.size() == wordCount;
  bool isRunning = false;
  if (isNamed && owner[processSpace] == processNamespace())
    isRunning = startOfProcess(owner[process]) == owner[started] && inodeOf(path_) == owner[inode];
  else if (isNamed)
    isRunning = isTouchedWithin(path_, patience);
  else if (std::error_code ignored; is_regular_file(path_, ignored))
    // The file is empty: its owner is about to write it, was killed before that, or is an earlier
    // release.
    isRunning = !File::openToWrite(path_).tryLock() || isTouchedWithin(path_, patience / 60);
  if (isRunning)
    throw Error(path_.parent_path().string() + " is being written by another process" +
                (isNamed ? " (" + owner[process] + " on " + owner[host] + ")" : "") +
                ". Wait for it, or choose another name.");
  if (textOf(path_) == content && unlink(path_.c_str()) != 0 && errno != ENOENT)
    throw Error(path_.string() + " is left from an earlier build, and cannot be removed.");
}

} // namespace isoindex
