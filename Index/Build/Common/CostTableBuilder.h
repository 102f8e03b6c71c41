// Builds a step's tables of costs. The samples are kept in the scratch file, because a table's
// isovalues are known only once all parts have reported their ranges.
#pragma once

#include "Index/Build/Common/SampleCrossings.h"
#include "Index/Build/External/Spool.h"
#include "Index/Store/Manifest.h"
#include "Kernels/Parallel/Ranks.h"

#include <map>

namespace isoindex
{

class CostTableBuilder
{
public:
  explicit CostTableBuilder(ScratchSpace& space) : samples_(space) {}

  /// The table for a scalar, whatever its type in this part. `number` is the field's in the
  /// manifest.
  std::uint32_t tableFor(const Field& field, std::size_t number, int component);

  void addMetaCell(std::uint32_t table, std::span<const ValueRange> metaIntervals,
                   const ValueRange& finiteRange, std::uint32_t bytes,
                   std::span<const Crossing> crossings);

  /// Adds bytes of a meta-cell that are read only for isovalues in `range`.
  void addBytes(std::uint32_t table, const ValueRange& range, std::uint32_t bytes)
  {
    if (range.low < range.high)
      samples_.add({{range, 0}, table, 0, bytes});
  }

  /// Collective. Writes a table for each scalar that has a finite value, and resets the builder.
  std::vector<CostPages> write(Ranks& ranks, DataFile& file, std::uint32_t fileNumber);

private:
  struct Sample
  {
    Crossing crossing;
    std::uint32_t table = 0;
    std::uint32_t metaCells = 0;
    std::uint32_t bytes = 0;
  };

  Spool<Sample> samples_;
  std::map<std::tuple<std::string, Association, int>, std::uint32_t> numbers_;
  std::vector<CostPages> tables_;
  std::vector<ValueRange> ranges_;
};

} // namespace isoindex
