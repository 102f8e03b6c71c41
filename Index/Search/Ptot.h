// The persistent time-octree (Wang and Chiang 2009, section 3.1).
//
// A version is stamped with the endpoint at which the sweep made it, and holds for the isovalues
// above that up to the next. A node is an `Octant` and then its fields: those that it was made with
// and the extra ones, by ascending stamp. A node of the time tree has its first slot and its number
// of slots in place of the octant. The region has the nodes, the array of entry points as fields,
// and then a page with a `PtotTrailer`.
#pragma once

#include "Index/Search/Octree.h"
#include "Index/Store/PageCache.h"

namespace isoindex
{

/// Nothing, a meta-cell, or a node with its number of fields.
struct PtotPointer
{
  static constexpr std::uint64_t metaCellFlag = std::uint64_t{1} << 60;
  static constexpr int countBits = 5;

  std::uint64_t bits = 0;

  static PtotPointer toMetaCell(MetaCellId id) { return {metaCellFlag | id}; }
  static PtotPointer toNode(std::uint64_t record, std::size_t fields)
  {
    return {record << countBits | fields};
  }

  bool operator==(const PtotPointer&) const = default;
  explicit operator bool() const { return bits != 0; }
  bool isMetaCell() const { return (bits & metaCellFlag) != 0; }
  MetaCellId metaCell() const { return bits & ~metaCellFlag; }
  std::uint64_t record() const { return bits >> countBits; }
  std::uint64_t fields() const { return bits & ((1U << countBits) - 1); }
};

/// From this stamp on, one of a node's eight pointers is this.
struct PtotField
{
  static constexpr int placeShift = 61;

  /// The places in a leaf of the time tree.
  static constexpr std::size_t octree = 0;
  static constexpr std::size_t nextStep = 1;

  double stamp = 0;
  std::uint64_t word = 0;

  static PtotField of(double stamp, std::size_t place, PtotPointer pointer)
  {
    return {stamp, std::uint64_t{place} << placeShift | pointer.bits};
  }
  std::size_t place() const { return word >> placeShift; }
  PtotPointer pointer() const { return {word & ((std::uint64_t{1} << placeShift) - 1)}; }
};
static_assert(sizeof(PtotField) == sizeof(Octant));

struct PtotTrailer
{
  std::uint64_t firstEntryPoint = 0;
  std::uint64_t entryPoints = 0;
};

/// The version for one isovalue. It remembers the step that it was last asked for, and reaches the
/// next by its link. Everything here throws Damage.
class PtotVersion
{
public:
  PtotVersion(PageCache& cache, const DataFile& file, const PageRegion& tree, double isovalue);

  ActiveOctree activeOctree(std::uint64_t slot);

  /// How often it had to search the time tree.
  std::uint64_t searches() const { return searches_; }

private:
  struct Node
  {
    Octant octant;
    std::array<PtotPointer, 8> pointers;
  };

  Node read(PtotPointer pointer);
  std::optional<Node> firstStepFrom(std::uint64_t slot, PtotPointer pointer, int depth);
  PtotPointer octreeOf(std::uint64_t slot);

  Records<PtotField> records_;
  double isovalue_;
  PtotPointer root_;
  std::optional<std::uint64_t> lastSlot_;
  std::optional<Node> step_; ///< The first from `lastSlot_` on that is not empty.
  std::uint64_t searches_ = 0;
};

} // namespace isoindex
