// Writes an index from a sequence of image steps, each pulled in slabs.
#pragma once

#include "Kernels/Progress.h"
#include "Readers/Build/Spool.h"
#include "Readers/Store/Transaction.h"

#include <functional>

namespace isoindex
{

struct BuildOptions
{
  static constexpr std::int64_t defaultMetaCellSize = 16;

  std::int64_t metaCellSize = defaultMetaCellSize;
  Compression compression = Compression::Lz4;
  std::size_t memoryLimit = std::size_t{512} << 20; ///< In bytes, the slab included.
};

struct Slab
{
  std::vector<GridView> channels; ///< Each component of each field, in order.
  std::optional<GridView> hidden; ///< UInt8: not zero if the cell that starts here is hidden.
};

struct ImageStep
{
  std::optional<double> time;
  ImageGeometry geometry;
  std::vector<Field> fields;
  bool hasHiddenCells = false;

  /// The memory that `pull` takes for a sample. Zero if the whole step is in memory anyway.
  std::size_t bytesPerSample = 0;

  /// Views that cover at least the box, valid until the next call.
  std::function<Slab(const Box&)> pull;
};

/// Until `commit`, the directory keeps the index that it had. Everything here throws Error.
class IndexBuilder
{
public:
  IndexBuilder(const std::filesystem::path& path, const BuildOptions& options);

  /// Either one step without a time, or steps by ascending time.
  void addStep(const ImageStep& step, const Progress& progress = {});

  void commit();

private:
  void check(const ImageStep& step) const;

  BuildOptions options_;
  Transaction transaction_;
  Transaction::NumberedFile values_;
  Transaction::NumberedFile pages_;
  ScratchSpace scratch_;
  Manifest manifest_;
};

} // namespace isoindex
