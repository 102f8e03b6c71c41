// Keeps a second writer out of an index directory, including one on another node of a cluster.
//
// Kernel locks are local to one node on GPFS (flock) and on Lustre with `localflock` (flock and
// fcntl). The lock is therefore a file that is created exclusively, which every file system
// honours. It names its owner, who touches it regularly, so that a later writer can tell a killed
// owner from a running one.
#pragma once

#include "Index/Store/File.h"

#include <chrono>
#include <optional>
#include <string>
#include <thread>

namespace isoindex
{

class WriterLock
{
public:
  using Duration = std::chrono::milliseconds;

  /// Takes over the lock of an owner that has ended. An owner on another machine counts as ended
  /// if it does not touch the lock within `patience`. Throws Error.
  explicit WriterLock(const std::filesystem::path& directory,
                      Duration patience = std::chrono::seconds(30));
  WriterLock(const WriterLock&) = delete;
  WriterLock& operator=(const WriterLock&) = delete;
  ~WriterLock();

  /// False once the lock was removed or taken over.
  bool isHeld() const noexcept;

private:
  void removeIfAbandoned(Duration patience) const;

  std::filesystem::path path_;
  std::string content_;
  std::optional<File> file_;
  std::jthread heartbeat_;
};

} // namespace isoindex
