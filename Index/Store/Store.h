// An open index: its manifest, its files and its cache.
#pragma once

#include "Index/Store/ArrayPool.h"
#include "Index/Store/BlockCache.h"
#include "Index/Store/Error.h"
#include "Index/Store/Manifest.h"
#include "Index/Store/ReadAhead.h"

#include <deque>

namespace isoindex
{

/// The index directory that `path` means: it may end in a slash, or name the manifest.
std::filesystem::path indexDirectory(const std::filesystem::path& path);

/// Throws Error and CorruptData.
std::string readManifestText(const std::filesystem::path& path);

/// The files stay open, so a store keeps working while its directory is rebuilt, moved or deleted.
class Store
{
public:
  /// An index has one values file for each rank that wrote it. A reading rank needs few of them, so
  /// it may open them on demand, at the risk that a rebuild has removed them.
  enum class Opening : std::uint8_t
  {
    AllAtOnce,
    OnDemand
  };

  /// Reads the manifest only. Throws Error.
  explicit Store(const std::filesystem::path& path, Opening opening = Opening::AllAtOnce);

  const std::filesystem::path& directory() const { return directory_; }
  const Manifest& manifest() const { return manifest_; }
  /// Unique among the stores of this process.
  std::uint64_t serialNumber() const { return serialNumber_; }

  BlockCache& cache() { return cache_; }
  ReadAhead& readAhead() { return readAhead_; }
  ArrayPool& arrays() { return arrays_; }

  /// These read the step's content, unless it is among the last few. Any thread may call them.
  /// They throw Error.
  std::shared_ptr<const StepContent> step(std::size_t number) const;
  const Field& field(const ChannelId& id) const
  {
    return manifest_.fields[step(id.step)->field(id).field];
  }
  Channel channel(const ChannelId& id) const { return step(id.step)->channel(id); }
  const Grid& grid(const ChannelId& id) const
  {
    return manifest_.grids[step(id.step)->parts[id.part].grid];
  }

  /// For an AMR grid. It reads the tables, unless they are among the last few. Any thread may call
  /// it. Throws Error.
  std::shared_ptr<const AmrHierarchy> hierarchy(const Grid& grid) const;

  /// Throws CorruptData.
  const DataFile& file(std::uint32_t number) const;
  PageReader pages(const PageRegion& region) const { return {file(region.file), region}; }

  /// Runs `function`, and turns CorruptData into an Error that names this index, `part` and `step`.
  template <typename Function>
  decltype(auto) reading(const std::string& part, std::size_t step, Function&& function) const
  {
    try
    {
      return function();
    }
    catch (const CorruptData& corruption)
    {
      throw damaged(part + ", step " + std::to_string(step) + ",", corruption.what());
    }
  }

  Error damaged(const std::string& part, const std::string& cause) const;

private:
  std::string readManifest() const;
  void open(const std::string& text, Opening opening);
  DataFile openFile(const FileRecord& record) const;

  static inline std::atomic<std::uint64_t> opened_ = 0;
  std::uint64_t serialNumber_ = ++opened_;
  std::filesystem::path directory_;
  Manifest manifest_;
  std::filesystem::path absolute_; ///< The working directory may change before a file is opened.
  mutable std::mutex filesMutex_;
  mutable std::vector<std::optional<DataFile>> files_;
  ReadAhead readAhead_;
  BlockCache cache_;
  ArrayPool arrays_;
  mutable std::mutex mutex_;
  mutable std::deque<std::pair<std::size_t, std::shared_ptr<const StepContent>>> recentSteps_;
  mutable std::deque<std::pair<PageRegion, std::shared_ptr<const AmrHierarchy>>> recentHierarchies_;
};

} // namespace isoindex
