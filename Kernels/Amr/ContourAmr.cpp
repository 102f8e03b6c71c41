#include "Kernels/Amr/ContourAmr.h"

#include "Kernels/Amr/EmitCut.h"
#include "Kernels/Output/SurfaceAllocator.h"
#include "Kernels/Parallel/OrderedPipeline.h"

#include <tbb/enumerable_thread_specific.h>

#include <deque>

namespace isoindex
{

namespace
{

struct PlacedCut
{
  BrickCut cut;
  CutIds ids;
  const BrickImage* image = nullptr;
  double isovalue = 0;
};

/// The state of one batch between the stages. Its cuts are reused.
struct AmrWork
{
  AmrBatch batch;
  std::deque<BrickImage> images;
  std::deque<std::vector<std::byte>> buffers;
  std::deque<PlacedCut> cuts;
  std::size_t cutCount = 0;
};

/// Numbers the points of one cut after the other, and adds up the bricks' gradients at the border
/// points.
class BorderWelder
{
public:
  std::int64_t points() const { return points_; }

  void add(const BrickCut& cut, CutIds& ids)
  {
    constexpr std::size_t ahead = 8;
    ids.firstInner =
        std::exchange(points_, points_ + static_cast<std::int64_t>(cut.innerEdges.count));
    ids.ofShared.clear();
    for (std::size_t i = 0; i < cut.seam.size(); ++i)
    {
      numbers_.prefetch(cut.seam[std::min(i + ahead, cut.seam.size() - 1)].key);
      const std::uint64_t number = numbers_.numberOf(cut.seam[i].key);
      if (number == known_.size())
        known_.push_back({points_++, nullptr});
      ids.ofShared.push_back(known_[number].id);
    }
    for (std::size_t i = 0; i < cut.border.size(); ++i)
    {
      numbers_.prefetch(cut.border[std::min(i + ahead, cut.border.size() - 1)].key);
      const BorderPoint& point = cut.border[i];
      const std::uint64_t number = numbers_.numberOf(point.key);
      if (number == known_.size())
      {
        sums_.push_back({points_++});
        known_.push_back({sums_.back().id, &sums_.back()});
      }
      ids.ofShared.push_back(known_[number].id);
      if (Sum* sum = known_[number].sum)
        sum->add(point);
    }
  }

  /// The sums of normals are left as they are, for those of other ranks to be added.
  void writeNormals(bool asSums, Surface& surface) const
  {

    const auto write = [&](const auto& range)
    {
      for (const auto& [id, gradient, direction, confidence] : range)
      {
        if (surface.normals.components > 0)
          surface.normals.buffer.as<Vector>()[id] =
              narrowed(times(-1, asSums ? widened(direction) : unit(widened(direction))));
        if (surface.gradients.components > 0)
          surface.gradients.buffer.as<Vector>()[id] =
              narrowed(times(1 / confidence, widened(gradient)));
      }
    };
    tbb::parallel_for(tbb::blocked_range(sums_.begin(), sums_.end(), 4096), write);
  }

private:
  using Vector = std::array<float, 3>;

  static Point widened(const Vector& vector) { return {vector[0], vector[1], vector[2]}; }

  struct Sum
  {
    void add(const BorderPoint& point)
    {
      gradient = narrowed(plus(widened(gradient), times(point.confidence, point.gradient)));
      direction = narrowed(plus(widened(direction), times(point.confidence, point.direction)));
      confidence += point.confidence;
    }

    std::int64_t id = 0;
    Vector gradient{};
    Vector direction{};
    float confidence = 0;
  };

  struct SharedPoint
  {
    std::int64_t id = 0;
    Sum* sum = nullptr; ///< Null for a seam point.
  };

  // A vector would touch twice the memory as it grows.
  std::deque<SharedPoint> known_;
  std::deque<Sum> sums_;
  KeyNumbers<std::uint64_t> numbers_;
  std::int64_t points_ = 0;
};

SurfaceOptions withoutNormalsIfFlat(SurfaceOptions options, const AmrLevels& levels)
{
  if (levels.flatAxis >= 0)
    options.normals = options.gradients = false;
  return options;
}

class AmrStages
{
public:
  AmrStages(AmrSource& source, const SurfaceOptions& options, const AmrContourOptions& amr)
      : source_(source), options_(withoutNormalsIfFlat(options, source.hierarchy().levels())),
        amr_(amr), kind_(source.hierarchy().levels().flatAxis < 0 ? 2 : 1),
        output_(options_, source.batchCount()),
        cutters_(CutOptions{options_.normals || options_.gradients, !options_.cellFields.empty(),
                            amr.atPoints, amr.region})
  {
    for (const TupleType& field : options_.carried)
      isLabel_.insert(isLabel_.end(), field.components, field.isLabel);
  }

  void cut(std::size_t batch, AmrWork& work)
  {
    work.batch = source_.load(batch);
    work.cutCount = 0;
    for (AmrBlocks& blocks : work.batch.bricks)
      if (!blocks.isovalues.empty() && source_.hierarchy().bricks()[blocks.brick].isSpare == 0)
        cutBrick(blocks, work);
  }

  void weld(AmrWork& work)
  {
    for (std::size_t number = 0; number < work.cutCount; ++number)
    {
      PlacedCut& placed = work.cuts[number];
      welder_.add(placed.cut, placed.ids);
      placed.ids.firstPrimitive = primitives_[kind_];
      primitives_[kind_] += std::ssize(placed.cut.corners) / (kind_ + 1);
    }
    output_.growTo(welder_.points(), primitives_, ++batchesDone_);
  }

  void emit(AmrWork& work)
  {
    output_.fill(
        [&](Surface& surface)
        {
          for (std::size_t number = 0; number < work.cutCount; ++number)
          {
            PlacedCut& placed = work.cuts[number];
            emitCut(*placed.image, placed.cut, placed.isovalue, placed.ids, scratch_.local(),
                    surface);
          }
        });
    work.batch = {};
    work.images.clear();
    work.buffers.clear();
  }

  Surface finish()
  {
    Surface surface = output_.finish();
    welder_.writeNormals(options_.sumsNormals, surface);
    surface.normalsAreSums = options_.sumsNormals && surface.normals.components > 0;
    return surface;
  }

private:
  void cutBrick(AmrBlocks& blocks, AmrWork& work)
  {
    const Neighbourhood around =
        blocks.around ? std::move(*blocks.around) : source_.around(blocks.brick, amr_.atPoints);
    GridView values = blocks.fields.values;
    if (values.box != around.halo || values.strides[0] != 1)
    {
      std::vector<std::byte>& packed =
          work.buffers.emplace_back(around.halo.count() * byteSize(values.type));
      packBox(values, around.halo, packed.data());
      values = GridView::packed(values.type, packed.data(), around.halo);
    }
    // Some sources hide the cells under finer ones, which a preview needs.
    const bool isWhole = source_.finestLevel() == source_.hierarchy().levels().finest();
    BrickCutter& cutter = cutters_.local();
    cutter.start(around, values, isWhole ? blocks.fields.hidden : std::nullopt);

    const BrickImage* image = nullptr;
    for (const std::uint32_t number : blocks.isovalues)
    {
      PlacedCut& placed =
          work.cutCount < work.cuts.size() ? work.cuts[work.cutCount] : work.cuts.emplace_back();
      cutter.cut(placed.isovalue = options_.isovalues[number], number, placed.cut);
      if (placed.cut.corners.empty())
        continue;
      if (image == nullptr)
        image = &work.images.emplace_back(
            imageOf(around, cutter.leaves(), values, blocks.fields, work));
      placed.image = image;
      ++work.cutCount;
    }
  }

  BrickImage imageOf(const Neighbourhood& around, const LeafMap& leaves, const GridView& values,
                     const GridFields& given, AmrWork& work) const
  {
    const AmrHierarchy& hierarchy = source_.hierarchy();
    // With one origin for a level, all bricks give a seam point the same bits.
    BrickImage image{
        {around.halo.size(), around.halo.begin, {}, hierarchy.levels().spacingOf(around.level)},
        {}};
    for (int axis = 0; axis < 3; ++axis)
      image.geometry.origin[axis] =
          hierarchy.coordinate(around.level, axis, amr_.atPoints ? 0 : 0.5);

    const auto fromZero = [&](GridView view)
    {
      view.box = view.box.from(around.halo.begin);
      return view;
    };
    GridFields& fields = image.fields;
    fields.values = fromZero(values);
    for (const GridView& block : given.carried)
      fields.carried.push_back(
          fromZero(amr_.atPoints || isLabel_[fields.carried.size()]
                       ? block
                       : atLeafCentres(around, leaves, block, work.buffers.emplace_back())));
    std::ranges::transform(given.cellFields, std::back_inserter(fields.cellFields), fromZero);
    for (const std::size_t view : amr_.interpolatedCellFields)
      fields.carried.push_back(fields.cellFields[view]);
    return image;
  }

  AmrSource& source_;
  SurfaceOptions options_;
  const AmrContourOptions& amr_;
  int kind_;                  ///< Of the primitives, as an index into `PrimitiveCounts`.
  std::vector<bool> isLabel_; ///< For each carried view.
  BorderWelder welder_;
  PrimitiveCounts primitives_{};
  std::size_t batchesDone_ = 0;
  SurfaceAllocator output_;
  tbb::enumerable_thread_specific<BrickCutter> cutters_;
  tbb::enumerable_thread_specific<PointScratch> scratch_;
};

} // namespace

Surface contourAmr(AmrSource& source, const SurfaceOptions& options, const AmrContourOptions& amr,
                   const Progress& progress)
{
  AmrStages stages(source, options, amr);
  runOrderedPipeline<AmrWork>(
      source.batchCount(), progress,
      [&](std::size_t batch, AmrWork& work) { stages.cut(batch, work); },
      [&](AmrWork& work) { stages.weld(work); }, [&](AmrWork& work) { stages.emit(work); });
  return stages.finish();
}

} // namespace isoindex
