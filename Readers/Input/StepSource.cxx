#include "Readers/Input/StepSource.h"

#include "Index/Build/Mesh/Toff.h"
#include "Index/Input/DistributedStep.h"
#include "Index/Input/WeldBlocks.h"
#include "Index/Input/WeldMeshes.h"
#include "Index/Store/Error.h"
#include "Readers/Convert/Blocks.h"
#include "Readers/Convert/DataSetInput.h"
#include "Readers/Convert/Fields.h"
#include "Readers/Convert/FillValues.h"
#include "Readers/Convert/GhostArrays.h"
#include "Readers/Input/RawVolume.h"
#include "Readers/Outline/Outline.h"

#include <vtkOutputWindow.h>
#include <vtkOverlappingAMR.h>

namespace isoindex
{
namespace
{

template <typename Function>
decltype(auto) aboutInput(Function&& function)
{
  try
  {
    return function();
  }
  catch (const Error& cause)
  {
    throw InputError(cause.what());
  }
  catch (const BadMesh& cause)
  {
    throw InputError(std::string("in its input, ") + cause.what() + ".");
  }
}

std::vector<Field> sourcesOf(std::span<const FieldInput> inputs)
{
  std::vector<Field> sources;
  std::ranges::transform(inputs, std::back_inserter(sources), &FieldInput::source);
  return sources;
}

} // namespace

std::vector<std::optional<double>> StepSource::times()
{
  return aboutInput([&] { return puller_.times(); });
}

void StepSource::requireFields() const
{
  aboutInput([&] { choice_.requireSeen(); });
}

StepInput StepSource::step(std::optional<double> time, const Progress& progress)
{
  spooled_ = std::make_unique<SpooledMesh>(scratch_);
  texts_ = {};
  StepInput result = aboutInput(
      [&]
      {
        puller_.setTime(time);
        StepInput own = ownStep(progress);
        // Slabs come from a source that gives each rank any of them.
        const bool isSlabs = !own.parts.empty() && own.parts.front().bytesPerSample > 0;
        if (isSlabs || (!own.parts.empty() && own.parts.front().shape.isAmr()))
          return own;
        const bool isOneGrid = own.layout.nodes.front().kind == LayoutNode::Kind::Part &&
                               own.parts.front().shape.isStructured();
        if (weldsBlocks_ && !ranks_.any(isOneGrid))
          return weldedStep(ranks_, std::move(own));
        for (PartInput& part : own.parts)
          if (part.shape.isMesh() && puller_.isDecomposedCase())
            part = weldMeshes({part}, part.fields, part.coordinateType);
        return distributedInput(ranks_, std::move(own));
      });
  for (const PartInput& part : result.parts)
    choice_.note(part.fields);
  result.time = time;
  texts_.share(ranks_);
  result.texts = texts_.sorted();
  return result;
}

StepInput StepSource::ownStep(const Progress& progress)
{
  if (const std::optional<std::string> file = puller_.toffFile())
    return ranks_.isFirst() ? fromToff(*file, progress) : fromSpool();
  if (const int pieces = puller_.pieceCount(); pieces > 1)
    return fromPieces(pieces, progress);
  // A reader may hold the last boxes while it loads the next, and may keep its own copy of each.
  if (const std::shared_ptr<AmrReader> reader = AmrReader::of(puller_, slabBytes_ / 2))
    return fromAmrReader(reader);
  const InputPuller::StepStart start = puller_.startStep();
  if (auto* amr = vtkUniformGridAMR::SafeDownCast(start.data))
    return fromAmr(amr);
  return start.bytesPerSample > 0 ? fromSlabs(start) : fromMemory(start.data);
}

/// Replaces the fill values, and notes the strings.
vtkSmartPointer<vtkDataSet> StepSource::prepared(vtkDataSet* data)
{
  if (isOutline(data))
    throw Error("its input is the outline of an index, and not the data.");
  const std::vector<Field> sources = sourcesOf(choice_.choose(fieldsOf(data)));
  for (const Field& field : sources)
    texts_.add(data, field);
  const vtkSmartPointer<vtkDataSet> cleaned = withoutFill(data, fillValues_, sources);
  return cleaned ? cleaned.Get() : data;
}

PartInput StepSource::partOf(vtkDataSet* data)
{
  const vtkSmartPointer<vtkDataSet> own = prepared(data);
  PartInput part = partInputOf(own, choice_.choose(fieldsOf(own)));
  if (own != data)
    part.storage.push_back(std::make_shared<vtkSmartPointer<vtkDataSet>>(own));
  part.fieldData = fieldDataOf(own->GetFieldData(), texts_);
  return part;
}

StepInput StepSource::stepOfBoxes(OwnBoxes boxes, vtkDataObject* amr)
{
  FieldData fieldData = fieldDataOf(amr->GetFieldData(), texts_);
  std::optional<PartInput> part = amrInput(ranks_, std::move(boxes));
  if (!part)
    return {{}, {{{LayoutNode::Kind::Empty}}, {}}, {}};
  part->fieldData = std::move(fieldData);
  sendBoxesToFirst(ranks_, *part);
  return {{}, {}, {std::move(*part)}};
}

StepInput StepSource::fromAmr(vtkUniformGridAMR* amr)
{
  std::vector<AmrGrid> grids = gridsOf(amr);
  std::vector<FieldInput> fields;
  for (AmrGrid& grid : grids)
  {
    grid.data = prepared(grid.data);
    for (const FieldInput& input : choice_.choose(fieldsOf(grid.data)))
      findOrAdd(fields, input);
  }
  return stepOfBoxes(boxesOf(amr, grids, std::move(fields)), amr);
}

StepInput StepSource::fromAmrReader(const std::shared_ptr<AmrReader>& reader)
{
  if (reader->levelsLeftOut() > 0 && ranks_.isFirst() && !std::exchange(hasWarnedOfLevels_, true))
    vtkOutputWindowDisplayWarningText(
        ("The index lacks the finest " + std::to_string(reader->levelsLeftOut()) +
         " of the AMR levels, because the reader is not set to load them. Raise its Level, or set "
         "its Default Number Of Levels to 0.\n")
            .c_str());
  OwnBoxes boxes{true, reader->boxes(), {}, reader->hasHiddenCells(), {}};
  if (!boxes.boxes.empty())
    boxes.fields = choice_.choose(fieldsOf(prepared(reader->grid(0))));
  if (std::ranges::any_of(boxes.fields,
                          [](const FieldInput& input) { return input.source.isText; }))
    for (std::size_t box = 0; box < boxes.boxes.size(); ++box)
      prepared(reader->grid(box));
  boxes.pull = [this, reader, fields = boxes.fields](std::size_t box)
  {
    return aboutInput(
        [&] { return slabOfBox(prepared(reader->grid(box)), reader->boxes()[box].image, fields); });
  };
  return stepOfBoxes(std::move(boxes), reader->data());
}

StepInput StepSource::fromToff(const std::string& file, const Progress& progress)
{
  if (choice_.choose({toffField()}).empty())
    choice_.requireSeen();
  spoolToff(file, fillValues_, *spooled_, progress);
  return fromSpool();
}

StepInput StepSource::fromPieces(int count, const Progress& progress)
{
  FieldData fieldData;
  for (int piece = count * ranks_.rank() / ranks_.count();
       piece < count * (ranks_.rank() + 1) / ranks_.count(); ++piece)
  {
    progress(static_cast<double>(piece) / count);
    for (const Blocks::Part& part : blocksOf(puller_.pullPiece(piece, count)).parts)
    {
      PartInput input = partOf(part.data);
      spooled_->append(input, spooled_->pointCount());
      fieldData = std::move(input.fieldData);
    }
  }
  StepInput step = fromSpool();
  for (PartInput& part : step.parts)
    part.fieldData = fieldData;
  return step;
}

StepInput StepSource::fromSpool()
{
  if (spooled_->pointCount() == 0)
    return {{}, {{{LayoutNode::Kind::Empty}}, {}}, {}};
  return {{}, {}, {spooled_->whole()}};
}

StepInput StepSource::fromSlabs(const InputPuller::StepStart& start)
{
  auto* corner = vtkDataSet::SafeDownCast(start.data);
  PartInput part;
  part.shape.image = geometryOf(corner, start.wholeExtent);
  PartInput ofCorner = partOf(corner);
  part.fields = std::move(ofCorner.fields);
  part.fieldData = std::move(ofCorner.fieldData);
  part.hasGhostFlags = GhostArrays::existIn(corner);
  // A copy without fill values may have four times the bytes.
  part.bytesPerSample = start.bytesPerSample * (fillValues_.empty() ? 1 : 5);
  const std::vector<Field> offered = fieldsOf(corner);
  const std::shared_ptr<RawVolume> raw =
      offered.size() == 1 && fillValues_.empty()
          ? RawVolume::behind(puller_.soleReader(), part.shape.image.dimensions, offered.front())
          : nullptr;
  part.pull = [this, raw, first = part.shape.image.first, fields = part.fields,
               hasGhostFlags = part.hasGhostFlags](const Box& samples)
  {
    return aboutInput(
        [&]
        {
          if (samples.isEmpty())
            return Slab();
          if (raw)
            return Slab{{fields.size(), raw->read(samples)}, {}, {}, {}};
          vtkDataSet* slab = puller_.pull(extentOf(samples, first));
          if (GhostArrays::existIn(slab) != hasGhostFlags)
            throw Error("only a part of its input has ghost cells.");
          const vtkSmartPointer<vtkDataSet> cleaned =
              withoutFill(slab, fillValues_, sourcesOf(fields));
          return slabOf(cleaned ? cleaned.Get() : slab, first, fields, hasGhostFlags);
        });
  };
  return {{}, {}, {std::move(part)}};
}

StepInput StepSource::fromMemory(vtkDataObject* data)
{
  const Blocks blocks = blocksOf(data);
  StepInput step{{}, blocks.layout, {}};
  if (!blocks.layout.nodes.front().isLeaf())
    step.fieldData = fieldDataOf(data->GetFieldData(), texts_);
  for (const Blocks::Part& part : blocks.parts)
  {
    step.parts.push_back(partOf(part.data));
    step.parts.back().pieceOf = part.pieceOf;
  }
  return step;
}

} // namespace isoindex
