// The persistent time-octree (Wang and Chiang 2009, section 3.1).
//
// Each version is stamped with the endpoint at which the sweep created it, and is valid for
// isovalues from there to the next stamp. A node is stored as an `Octant` followed by its fields:
// the initial ones and then the extra ones, by ascending stamp. A time tree node stores its first
// slot and its number of slots instead of the octant. The region holds the nodes, the entry points
// as an array of fields, and a last page with a `PtotTrailer`.
#pragma once

#include "Index/Search/Octree.h"
#include "Index/Store/PageCache.h"

namespace isoindex
{

/// A null pointer, a meta-cell's id, or a node's address with its number of fields.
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

/// The value that one of a node's eight pointers has from this stamp on.
struct PtotField
{
  static constexpr int placeShift = 61;

  /// The meaning of the pointers in a leaf of the time tree.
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

/// The version for one isovalue. It remembers the last step that it was asked for, and follows a
/// link to reach the next. All members throw CorruptData.
class PtotVersion
{
public:
  PtotVersion(PageCache& cache, const DataFile& file, const PageRegion& tree, double isovalue);

  ActiveOctree activeOctree(std::uint64_t slot);

  /// How many times it had to search the time tree, rather than follow a link.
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
  std::optional<Node> step_; ///< The first step from `lastSlot_` on that is not empty.
  std::uint64_t searches_ = 0;
};

} // namespace isoindex
