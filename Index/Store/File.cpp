#include "Index/Store/File.h"

#include "Index/Store/Error.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>
#include <utility>

namespace isoindex
{

File::File(std::filesystem::path path, int flags, const char* action)
    : path_(std::move(path)), descriptor_(open(path_.c_str(), flags | O_CLOEXEC, 0666))
{
  // An index that many ranks built has a file for each, and the usual soft limit is 1024.
  if (rlimit files{}; descriptor_ < 0 && errno == EMFILE && getrlimit(RLIMIT_NOFILE, &files) == 0)
  {
    files.rlim_cur = files.rlim_max;
    setrlimit(RLIMIT_NOFILE, &files);
    descriptor_ = open(path_.c_str(), flags | O_CLOEXEC, 0666);
  }
  if (descriptor_ < 0)
    fail(action);
}

File File::openToRead(const std::filesystem::path& path)
{
  File file(path, O_RDONLY | O_NONBLOCK, "opened");
  struct stat status = {};
  if (fstat(file.descriptor_, &status) != 0 || !S_ISREG(status.st_mode))
    throw Error(path.string() + " is not a regular file.");
  // Turn off the kernel's read-ahead, which would read inactive meta-cells. Readers request what
  // they need.
  posix_fadvise(file.descriptor_, 0, 0, POSIX_FADV_RANDOM);
  return file;
}

File File::createNew(const std::filesystem::path& path)
{
  return {path, O_RDWR | O_CREAT | O_EXCL, "created"};
}

std::optional<File> File::createUnlessPresent(const std::filesystem::path& path)
{
  File file;
  file.path_ = path;
  file.descriptor_ = open(path.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (file.descriptor_ < 0 && errno != EEXIST)
    file.fail("created");
  return file.descriptor_ < 0 ? std::nullopt : std::optional(std::move(file));
}

File File::openToWrite(const std::filesystem::path& path)
{
  return {path, O_RDWR | O_NONBLOCK | O_NOFOLLOW, "opened for writing"};
}

void File::syncDirectory(const std::filesystem::path& path)
{
  const File directory(path, O_RDONLY | O_DIRECTORY, "opened");
  // Some network file systems cannot sync a directory, and say so with EINVAL.
  if (fsync(directory.descriptor_) != 0 && errno != EINVAL)
    directory.fail("synced to disk");
}

File::File(File&& other) noexcept
    : path_(std::move(other.path_)), descriptor_(std::exchange(other.descriptor_, -1))
{
}

File& File::operator=(File&& other) noexcept
{
  std::swap(path_, other.path_);
  std::swap(descriptor_, other.descriptor_);
  return *this;
}

File::~File()
{
  if (descriptor_ >= 0)
    close(descriptor_);
}

void File::fail(const std::string& action) const
{
  const std::string cause = std::generic_category().message(errno);
  throw Error(path_.string() + " cannot be " + action + " (" + cause + ").");
}

std::uint64_t File::size() const
{
  struct stat status = {};
  if (fstat(descriptor_, &status) != 0)
    fail("examined");
  return status.st_size;
}

void File::read(std::uint64_t offset, std::span<std::byte> bytes) const
{
  while (!bytes.empty())
  {
    const ssize_t done = pread(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (done < 0 && errno == EINTR)
      continue;
    if (done < 0)
      fail("read");
    if (done == 0)
      throw CorruptData(path_.filename().string() + " is cut short");
    bytes = bytes.subspan(done);
    offset += done;
  }
}

void File::write(std::uint64_t offset, std::span<const std::byte> bytes) const
{
  while (!bytes.empty())
  {
    const ssize_t done =
        pwrite(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (done < 0 && errno == EINTR)
      continue;
    if (done <= 0)
      fail("written");
    bytes = bytes.subspan(done);
    offset += done;
  }
}

void File::sync() const
{
  if (fsync(descriptor_) != 0)
    fail("synced to disk");
}

void File::truncate(std::uint64_t size) const
{
  if (ftruncate(descriptor_, static_cast<off_t>(size)) != 0)
    fail("shortened");
}

void File::startReading(std::uint64_t offset, std::uint64_t size) const
{
  posix_fadvise(descriptor_, static_cast<off_t>(offset), static_cast<off_t>(size),
                POSIX_FADV_WILLNEED);
}

void File::startSyncing(std::uint64_t offset, std::uint64_t size) const
{
  sync_file_range(descriptor_, static_cast<off_t>(offset), static_cast<off_t>(size),
                  SYNC_FILE_RANGE_WRITE);
}

void File::touch() const noexcept
{
  futimens(descriptor_, nullptr);
}

bool File::tryLock() const
{
  return flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

} // namespace isoindex
