#include "vtkIsoIndexCrashNotice.h"

#include <vtkObjectFactory.h>

#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdlib>
#include <string>
#include <vector>

vtkStandardNewMacro(vtkIsoIndexCrashNotice);

namespace
{

struct WatchedFile
{
  std::string name;
  struct stat status = {};
};

std::vector<WatchedFile>& watchedFiles()
{
  static auto* const files = new std::vector<WatchedFile>; // It must outlive static objects.
  return *files;
}

// These run in a signal handler, so they allocate nothing.

const WatchedFile* openWatchedFile()
{
  constexpr int descriptors = 1024;
  for (int descriptor = 0; descriptor < descriptors; ++descriptor)
    if (struct stat status = {}; fstat(descriptor, &status) == 0)
      for (const WatchedFile& file : watchedFiles())
        if (file.status.st_dev == status.st_dev && file.status.st_ino == status.st_ino)
          return &file;
  return nullptr;
}

void reportCrash()
{
  if (watchedFiles().empty())
    return;
  const WatchedFile* const open = openWatchedFile();
  for (const std::string_view text : std::array<std::string_view, 4>{
           "isoindex: ", (open != nullptr ? *open : watchedFiles().front()).name,
           open == nullptr && watchedFiles().size() > 1 ? " or a later file" : "",
           ": ParaView crashed while it was read. The file may be damaged, or need another "
           "--reader.\n"})
    if (write(STDERR_FILENO, text.data(), text.size()) < 0)
      break;
  _exit(1);
}

void onFatalSignal(int number)
{
  reportCrash();
  raise(number); // The handler was reset on entry.
}

bool installHandlers()
{
  static std::array<char, 1 << 16>
      spareStack{}; // The crash may be an overflow of the normal stack.
  const stack_t stack{spareStack.data(), 0, spareStack.size()};
  sigaltstack(&stack, nullptr);
  struct sigaction action = {};
  action.sa_handler = &onFatalSignal;
  action.sa_flags = static_cast<int>(SA_ONSTACK | SA_RESETHAND);
  for (const int number : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT})
    sigaction(number, &action, nullptr);
  return std::atexit(&reportCrash) == 0;
}

} // namespace

void vtkIsoIndexCrashNotice::AddFileName(const char* name)
{
  [[maybe_unused]] static const bool installed = installHandlers();
  WatchedFile& file = watchedFiles().emplace_back(WatchedFile{name != nullptr ? name : ""});
  stat(file.name.c_str(), &file.status);
}

void vtkIsoIndexCrashNotice::ClearFileNames()
{
  watchedFiles().clear();
}
