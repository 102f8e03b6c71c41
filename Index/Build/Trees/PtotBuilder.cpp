#include "Index/Build/Trees/PtotBuilder.h"

#include "Index/Build/Trees/TbonBuilder.h"
#include "Index/Search/Ptot.h"

namespace isoindex
{
namespace
{

/// A node is copied once it has taken this many changes. Each copy is one change to its parent, so
/// the changes shrink geometrically towards the root, and space is linear.
constexpr std::size_t extraFields = 8;
constexpr std::size_t fanOut = 8;
static_assert(fanOut + extraFields < 1U << PtotPointer::countBits);

struct Change
{
  double stamp = 0;
  PtotPointer pointer;
};

/// The value of the pointer to a subtree in each version, by ascending stamp. It starts as null.
using History = Spool<Change>;

/// A sweep line over the histories of a node's pointers. It consumes them.
class Sweep
{
public:
  explicit Sweep(std::span<History> histories) : histories_(histories)
  {
    for (std::size_t place = 0; place < histories.size(); ++place)
      next_[place] = histories[place].take();
  }

  /// Moves to the next stamp, unless there is none.
  bool advance()
  {
    const Change* least = nullptr;
    for (const Change* change : next_)
      if (change != nullptr && (least == nullptr || change->stamp < least->stamp))
        least = change;
    if (least == nullptr)
      return false;
    stamp = least->stamp;
    for (std::size_t place = 0; place < histories_.size(); ++place)
      for (; next_[place] != nullptr && next_[place]->stamp == stamp;
           next_[place] = histories_[place].take())
        pointers[place] = next_[place]->pointer;
    return true;
  }

  PtotPointer firstPointer() const
  {
    const auto* const found = std::ranges::find_if(pointers, &PtotPointer::operator bool);
    return found != pointers.end() ? *found : PtotPointer();
  }

  double stamp = 0;
  std::array<PtotPointer, fanOut> pointers{};

private:
  std::span<History> histories_;
  std::array<const Change*, fanOut> next_{};
};

History copyOf(const History& history, ScratchSpace& space)
{
  History copy(space);
  SpoolReader reader(history);
  for (Change change; copy.size() < history.size(); copy.add(change))
    reader.read({&change, 1});
  return copy;
}

class PtotBuilder
{
public:
  explicit PtotBuilder(const ChannelSeries& series)
      : series_(series), space_(series.buffers), pages_(series.context.pages.region())
  {
  }

  PageRegion write(const Progress& progress)
  {
    std::vector<History> leaves = writeSteps(progress);
    History entryPoints = writeTimeTree(leaves, 0);
    const PtotTrailer trailer{records_, entryPoints.size()};
    entryPoints.drain([&](const Change& entry)
                      { pages_.append(PtotField::of(entry.stamp, 0, entry.pointer)); });
    pages_.endPage();
    pages_.append(trailer);
    return pages_.finish();
  }

private:
  enum class Kind : std::uint8_t
  {
    Fork, ///< It exists while it has at least two children. An only child replaces it.
    Step  ///< A leaf of the time tree, which exists while its octree does.
  };

  /// Works backwards from the last step, because each step links to the next one that is not empty.
  std::vector<History> writeSteps(const Progress& progress)
  {
    const std::size_t count = series_.drafts.size();
    std::vector<History> leaves(count, History(space_));
    History next(space_);
    for (std::size_t slot = count; slot-- > 0;)
    {
      progress(1 - static_cast<double>(slot + 1) / static_cast<double>(count));
      OctreeWalk walk(series_, slot);
      std::array pointers{writeOctree(walk, walk.node(Tbon::root)), copyOf(next, space_)};
      leaves[slot] = writeNode(Kind::Step, {slot, 1}, pointers);

      std::array candidates{copyOf(leaves[slot], space_), std::exchange(next, History(space_))};
      PtotPointer first;
      for (Sweep sweep(candidates); sweep.advance();)
        if (std::exchange(first, sweep.firstPointer()) != sweep.firstPointer())
          next.add({sweep.stamp, first});
    }
    next.clear();
    return leaves;
  }

  History writeTimeTree(std::span<History> leaves, std::size_t firstSlot)
  {
    if (leaves.size() == 1)
      return std::move(leaves.front());
    const std::size_t half = leaves.size() / 2;
    std::array children{writeTimeTree(leaves.first(half), firstSlot),
                        writeTimeTree(leaves.subspan(half), firstSlot + half)};
    return writeNode(Kind::Fork, {firstSlot, leaves.size()}, children);
  }

  /// A meta-cell is inserted at the low end of each of its intervals, and deleted at the high end.
  History writeOctree(OctreeWalk& walk, const TbonNode& node)
  {
    if (node.children > 0)
      return writeFork(walk, node.octant(), node.first, node.children);
    History history(space_);
    walk.take(node,
              [&](const ValueRange& interval)
              {
                if (interval.low < interval.high)
                  history.append(
                      std::array{Change{interval.low, PtotPointer::toMetaCell(node.first)},
                                 Change{interval.high, {}}});
              });
    return history;
  }

  /// A leaf of a mesh's octree may have more meta-cells than a node has pointers.
  History writeFork(OctreeWalk& walk, const Octant& octant, std::uint64_t first,
                    std::uint64_t count)
  {
    const std::uint64_t each = (count + fanOut - 1) / fanOut;
    std::vector<History> children;
    children.reserve(fanOut);
    for (std::uint64_t child = 0; child < count; child += each)
      children.push_back(
          each == 1 ? writeOctree(walk, walk.node(first + child))
                    : writeFork(walk, octant, first + child, std::min(each, count - child)));
    return writeNode(Kind::Fork, octant, children);
  }

  /// Writes the node and all its copies, and returns the history of the pointer to it.
  History writeNode(Kind kind, const Octant& octant, std::span<History> children)
  {
    History history(space_);
    std::size_t room = 0;
    std::array<PtotPointer, fanOut> recorded{};
    PtotPointer standIn; // The history's last pointer, while that is not a copy of this node.
    for (Sweep sweep(children); sweep.advance();)
    {
      const bool exists = kind == Kind::Step ? static_cast<bool>(sweep.pointers[PtotField::octree])
                                             : std::ranges::count(sweep.pointers, PtotPointer()) <
                                                   std::ssize(sweep.pointers) - 1;
      const auto record = [&]
      {
        for (std::size_t place = 0; place < fanOut; ++place)
          if (std::exchange(recorded[place], sweep.pointers[place]) != sweep.pointers[place])
            fields_.push_back(PtotField::of(sweep.stamp, place, recorded[place]));
      };
      const std::size_t before = fields_.size();
      if (exists && before > 0)
      {
        record();
        if (fields_.size() <= room)
          continue;
        fields_.resize(before);
      }
      closeCopy(octant, history);
      const PtotPointer only = kind == Kind::Step ? PtotPointer() : sweep.firstPointer();
      if (exists)
      {
        recorded = {};
        record();
        room = fields_.size() + extraFields;
      }
      else if (std::exchange(standIn, only) != only || before > 0)
      {
        history.add({sweep.stamp, only});
      }
    }
    return history;
  }

  void closeCopy(const Octant& octant, History& history)
  {
    if (fields_.empty())
      return;
    history.add({fields_.front().stamp, PtotPointer::toNode(records_, fields_.size())});
    pages_.append(octant);
    for (const PtotField& field : fields_)
      pages_.append(field);
    records_ += 1 + fields_.size();
    fields_.clear();
  }

  const ChannelSeries& series_;
  ScratchSpace& space_;
  PageWriter pages_;
  std::uint64_t records_ = 0;

  /// The fields of the current copy. Every interval ends, so this is empty after a sweep.
  std::vector<PtotField> fields_;
};

} // namespace

PageRegion writePtot(const ChannelSeries& series, const Progress& progress)
{
  return PtotBuilder(series).write(progress);
}

} // namespace isoindex
