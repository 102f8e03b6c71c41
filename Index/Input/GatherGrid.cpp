#include "Index/Input/GatherGrid.h"

#include "Index/Store/GridBounds.h"

namespace isoindex
{
namespace
{

/// One array to gather: a component of a field, a coordinate or the ghost flags.
struct Layer
{
  ScalarType type = ScalarType::Float32;
  bool atCells = false;
  bool isGhostFlags = false;
  GridView own{}; ///< This rank's values, in the indices of the whole grid.
};

class Gatherer
{
public:
  Gatherer(Ranks& ranks, const DistributedPart& part, bool withGhostFlags)
      : ranks_(&ranks), part_(part), withGhostFlags_(withGhostFlags)
  {
    const PartInput& input = part.input;
    if (part.isHere)
      own_ = input.pull({{}, input.shape.image.dimensions});
    for (std::size_t field = 0; field < input.fields.size(); ++field)
    {
      const Field& source = input.fields[field].source;
      for (int component = 0; component < source.components; ++component)
        layers_.push_back({source.type, source.atCells(), false,
                           part.isHere ? own_.fields[field][component] : GridView()});
    }
    for (int axis = 0; part.whole.kind == GridKind::Curvilinear && axis < 3; ++axis)
      layers_.push_back(
          {input.coordinateType, false, false, own_.coordinates.value_or(GridCoordinates())[axis]});
    static constexpr std::uint8_t noFlags = 0;
    if (withGhostFlags)
      layers_.push_back({ScalarType::UInt8, true, true,
                         own_.ghostFlags.value_or(GridView{ScalarType::UInt8, &noFlags, {}, {}})});
    const Box origin = Box{part.whole.image.first, {}}.from(input.shape.image.first);
    for (Layer& layer : layers_)
      layer.own.box = layer.own.box.from(origin.begin);
  }

  std::size_t bytesPerSample() const
  {
    std::size_t bytes = 0;
    for (const Layer& layer : layers_)
      bytes += byteSize(layer.type);
    return bytes;
  }

  Slab operator()(const Box& wanted) const
  {
    const std::vector<Box> boxes = ranks_->allOf(wanted);
    Slab slab;
    std::vector<GridView> views;
    for (const Layer& layer : layers_)
    {
      std::vector<Message> messages = ranks_->exchange(packFor(boxes, layer));
      if (!wanted.isEmpty())
        views.push_back(unpack(messages, wanted, layer, slab));
    }
    if (wanted.isEmpty())
      return slab;
    auto next = views.begin();
    for (const FieldInput& input : part_.input.fields)
    {
      slab.fields.emplace_back(next, next + input.source.components);
      next += input.source.components;
    }
    if (part_.whole.kind == GridKind::Curvilinear)
      slab.coordinates = {next[0], next[1], next[2]};
    if (withGhostFlags_)
      slab.ghostFlags = views.back();
    return slab;
  }

private:
  Box common(const Box& wanted, const DistributedPart::RankExtent& rankExtent,
             const Layer& layer) const
  {
    if (wanted.isEmpty())
      return {};
    return layer.atCells ? wanted.cells().grown(0, 0, rankExtent.cells)
                         : wanted.grown(0, 0, rankExtent.samples);
  }

  std::vector<Message> packFor(std::span<const Box> boxes, const Layer& layer) const
  {
    std::vector<Message> toEach(boxes.size());
    const auto own =
        std::ranges::find(part_.rankExtents, ranks_->rank(), &DistributedPart::RankExtent::rank);
    for (std::size_t rank = 0; own != part_.rankExtents.end() && rank < boxes.size(); ++rank)
      if (const Box box = common(boxes[rank], *own, layer); !box.isEmpty())
      {
        toEach[rank] = Message(box.count() * byteSize(layer.type));
        packBox(layer.own, box, toEach[rank].bytes().data());
      }
    return toEach;
  }

  GridView unpack(std::span<Message> messages, const Box& wanted, const Layer& layer,
                  Slab& slab) const
  {
    // Gaps are filled with 0xff bytes. In a floating-point type that is NaN, which gradients
    // ignore.
    const Box box = layer.atCells && !layer.isGhostFlags ? wanted.cells() : wanted;
    const std::size_t size = byteSize(layer.type);
    const auto bytes = std::make_shared<Column::Buffer>(
        box.count() * size, std::byte(layer.isGhostFlags ? ghostFlag::hidden : 0xff));
    slab.storage.push_back(bytes);
    const GridView view = GridView::packed(layer.type, bytes->data(), box);
    for (const DistributedPart::RankExtent& rankExtent : part_.rankExtents)
      if (const Box got = common(wanted, rankExtent, layer); !got.isEmpty())
        forEachRow(got,
                   [&, row = got.size()[0] * size](const Index3& start)
                   {
                     std::memcpy(bytes->data() + view.offsetOf(start) * size,
                                 messages[rankExtent.rank].takeBytes(row), row);
                   });
    return view;
  }

  Ranks* ranks_;
  DistributedPart part_;

  bool withGhostFlags_;
  Slab own_;
  std::vector<Layer> layers_;
};

void markGhosts(const Box& own, const Box& samples, GridView& ghostFlags, Slab& slab)
{
  const auto copy = std::make_shared<std::vector<std::uint8_t>>(samples.count());
  packBox(ghostFlags, samples, copy->data());
  std::uint8_t* flags = copy->data();
  forEachIndex(samples,
               [&](const Index3& at) {
                 *flags++ |= own.contains({at, {at[0] + 1, at[1] + 1, at[2] + 1}})
                                 ? 0
                                 : ghostFlag::duplicate;
               });
  ghostFlags.data = copy->data();
  slab.storage.push_back(copy);
}

} // namespace

PartInput gatheredGrid(Ranks& ranks, const DistributedPart& part)
{
  const Gatherer gatherer(ranks, part, part.hasGhostFlags);
  PartInput grid = part.input;
  grid.shape = part.whole;
  grid.hasGhostFlags = part.hasGhostFlags;
  grid.pull = gatherer;
  grid.bytesPerSample = 2 * gatherer.bytesPerSample(); // Once in a message, and once in the slab.
  return grid;
}

void addGhostLayers(Ranks& ranks, std::int64_t layers, DistributedPart& part)
{
  if (layers == 0 || part.rankExtents.size() < 2 || part.whole.isMesh() || part.overlaps ||
      !part.conflict.empty())
    return;
  const ImageGeometry& whole = part.whole.image;
  const auto own =
      std::ranges::find(part.rankExtents, ranks.rank(), &DistributedPart::RankExtent::rank);
  const Box wanted = own != part.rankExtents.end()
                         ? own->cells.grown(layers, layers + 1, {{}, whole.dimensions})
                         : Box();
  PartInput& piece = part.input;
  const Box inPiece = wanted.from(Box{piece.shape.image.first, {}}.from(whole.first).begin);
  if (!ranks.any(!wanted.isEmpty() && !Box{{}, piece.shape.image.dimensions}.contains(inPiece)))
    return;

  Slab slab = Gatherer(ranks, part, true)(wanted);
  if (!slab.ghostFlags)
    return;
  markGhosts(own->cells, wanted, *slab.ghostFlags, slab);
  slab.forEachView([&](GridView& view) { view.box = view.box.from(wanted.begin); });
  piece.shape = croppedShape(part.whole, wanted);
  piece.hold(std::move(slab));
}

} // namespace isoindex
