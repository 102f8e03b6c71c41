// The interface through which the AMR kernels get their bricks, from an index or from memory.
#pragma once

#include "Kernels/Amr/Neighbourhood.h"
#include "Kernels/Grid/BrickSource.h"

namespace isoindex
{

struct AmrBlocks
{
  std::uint32_t brick = 0;

  /// Each view is a block, as `Neighbourhood.h` describes it. `carried` has the point fields.
  GridFields fields;

  std::vector<std::uint32_t> isovalues; ///< The indices of the isovalues that may cross it.

  /// For the contoured field, if the source has worked it out.
  std::optional<Neighbourhood> around{};
};

/// One thread's unit of work.
struct AmrBatch
{
  std::vector<AmrBlocks> bricks;
  std::vector<std::shared_ptr<const void>> storage; ///< Keeps the views' samples alive.
};

/// Any subset of the bricks up to a level, each once.
class AmrSource
{
public:
  AmrSource(std::shared_ptr<const AmrHierarchy> hierarchy, int finestLevel)
      : hierarchy_(std::move(hierarchy)), finestLevel_(finestLevel)
  {
  }
  AmrSource(const AmrSource&) = delete;
  AmrSource& operator=(const AmrSource&) = delete;
  virtual ~AmrSource() = default;

  const AmrHierarchy& hierarchy() const { return *hierarchy_; }

  /// Finer levels count as absent.
  int finestLevel() const { return finestLevel_; }

  Neighbourhood around(std::uint32_t brick, bool atPoints) const
  {
    return {*hierarchy_, brick, finestLevel_, atPoints};
  }

  virtual std::size_t batchCount() const = 0;

  /// Called once for each batch, from several threads at a time and roughly in order.
  virtual AmrBatch load(std::size_t batch) = 0;

private:
  std::shared_ptr<const AmrHierarchy> hierarchy_;
  int finestLevel_;
};

} // namespace isoindex
