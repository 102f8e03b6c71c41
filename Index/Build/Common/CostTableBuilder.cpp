#include "Index/Build/Common/CostTableBuilder.h"

#include "Index/Store/Costs.h"

#include <cmath>

namespace isoindex
{
namespace
{

/// A difference array: each row holds the change from the previous one, until they are summed.
class Differences
{
public:
  Differences() = default;
  explicit Differences(const ValueRange& range)
  {
    for (std::size_t row = 0; row < rowCount; ++row)
      isovalues_[row] =
          std::lerp(range.low, range.high, (static_cast<double>(row) + 0.5) / rowCount);
  }

  void add(const ValueRange& range, const std::array<double, 3>& amounts)
  {
    const std::size_t first = std::ranges::upper_bound(isovalues_, range.low) - isovalues_.begin();
    const std::size_t end = std::ranges::upper_bound(isovalues_, range.high) - isovalues_.begin();
    for (std::size_t column = 0; first < end && column < amounts.size(); ++column)
    {
      rows_[first][column] += amounts[column];
      rows_[end][column] -= amounts[column];
    }
  }

  void add(const Differences& other)
  {
    for (std::size_t row = 0; row < rowCount; ++row)
      std::ranges::transform(rows_[row], other.rows_[row], rows_[row].begin(), std::plus());
  }

  CostTable summed() const
  {
    CostTable table;
    std::array<double, 3> sums{};
    for (std::size_t row = 0; row < rowCount; ++row)
    {
      std::ranges::transform(sums, rows_[row], sums.begin(), std::plus());
      const auto [metaCells, triangles, bytes] = sums;
      table[row] = {isovalues_[row], static_cast<std::uint64_t>(metaCells),
                    metaCells > 0 ? static_cast<float>(std::max(std::round(triangles), 0.0)) : 0,
                    static_cast<float>(bytes)};
    }
    return table;
  }

private:
  static constexpr std::size_t rowCount = std::tuple_size_v<CostTable>;

  std::array<double, rowCount> isovalues_{};
  std::array<std::array<double, 3>, rowCount + 1> rows_{};
};

} // namespace

std::uint32_t CostTableBuilder::tableFor(const Field& field, std::size_t number, int component)
{
  const auto [entry, isNew] =
      numbers_.try_emplace({field.name, field.association, component}, tables_.size());
  if (isNew)
  {
    tables_.push_back({number, component, {}});
    ranges_.emplace_back();
  }
  return entry->second;
}

void CostTableBuilder::addMetaCell(std::uint32_t table, std::span<const ValueRange> metaIntervals,
                                   const ValueRange& finiteRange, std::uint32_t bytes,
                                   std::span<const Crossing> crossings)
{
  ranges_[table].include(finiteRange);
  for (const ValueRange& interval : metaIntervals)
    if (interval.low < interval.high)
      samples_.add({{interval, 0}, table, 1, bytes});
  for (const Crossing& crossing : crossings)
    samples_.add({crossing, table, 0, 0});
}

std::vector<CostPages> CostTableBuilder::write(Ranks& ranks, DataFile& file,
                                               std::uint32_t fileNumber)
{
  for (const std::vector<ValueRange>& ranges : ranks.allOf(ranges_))
    for (std::size_t table = 0; table < ranges.size(); ++table)
      ranges_.at(table).include(ranges[table]);
  std::vector<Differences> differences;
  differences.reserve(ranges_.size());
  for (const ValueRange& range : ranges_)
    differences.emplace_back(range.isEmpty() ? ValueRange{0, 0} : range);
  samples_.drain(
      [&](const Sample& sample)
      {
        differences[sample.table].add(sample.crossing.range, {static_cast<double>(sample.metaCells),
                                                              sample.crossing.triangles,
                                                              static_cast<double>(sample.bytes)});
      });

  for (Message& message : ranks.gather(ranks.isFirst() ? Message() : Message::of(differences)))
    if (message.hasMore())
      for (std::size_t table = 0;
           const Differences& other : message.take<std::vector<Differences>>())
        differences[table++].add(other);

  std::vector<CostPages> written;
  for (std::size_t table = 0; table < tables_.size(); ++table)
  {
    if (ranges_[table].isEmpty())
      continue;
    PageWriter page(file, fileNumber);
    page.append(differences[table].summed());
    written.emplace_back(tables_[table]).rows = page.finish();
  }
  numbers_.clear();
  tables_.clear();
  ranges_.clear();
  return written;
}

} // namespace isoindex
