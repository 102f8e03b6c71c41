#include "Readers/StepSource.h"

#include "Readers/Blocks.h"
#include "Readers/Build/Toff.h"
#include "Readers/DataSetInput.h"
#include "Readers/Fields.h"
#include "Readers/Marks.h"
#include "Readers/Store/Error.h"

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
  StepInput result = aboutInput(
      [&]
      {
        puller_.setTime(time);
        if (const std::optional<std::string> file = puller_.toffFile())
          return fromToff(*file, progress);
        if (const int pieces = puller_.pieceCount(); pieces > 1)
          return fromPieces(pieces, progress);
        const InputPuller::StepStart start = puller_.startStep();
        return start.bytesPerSample > 0 ? fromSlabs(start) : fromMemory(start.data);
      });
  result.time = time;
  return result;
}

StepInput StepSource::fromToff(const std::string& file, const Progress& progress)
{
  if (choice_.choose({toffField()}).empty())
    choice_.requireSeen();
  spoolToff(file, *spooled_, progress);
  return fromSpool();
}

StepInput StepSource::fromPieces(int count, const Progress& progress)
{
  for (int piece = 0; piece < count; ++piece)
  {
    progress(static_cast<double>(piece) / count);
    for (const Blocks::Part& part : blocksOf(puller_.pullPiece(piece, count), OnAmr::Refuse).parts)
      spooled_->append(partInputOf(part.data, choice_.choose(fieldsOf(part.data))),
                       spooled_->pointCount());
  }
  return fromSpool();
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
  part.fields = choice_.choose(fieldsOf(corner));
  part.hasMarks = GhostArrays::existIn(corner);
  part.bytesPerSample = start.bytesPerSample;
  part.pull = [this, first = part.shape.image.first, fields = part.fields,
               hasMarks = part.hasMarks](const Box& samples)
  {
    return aboutInput(
        [&]
        {
          vtkDataSet* slab = puller_.pull(extentOf(samples, first));
          if (GhostArrays::existIn(slab) != hasMarks)
            throw Error("only a part of its input has ghost cells.");
          return slabOf(slab, first, fields, hasMarks);
        });
  };
  return {{}, {}, {std::move(part)}};
}

StepInput StepSource::fromMemory(vtkDataObject* data)
{
  const Blocks blocks = blocksOf(data, OnAmr::Refuse);
  StepInput step{{}, blocks.layout, {}};
  for (const Blocks::Part& part : blocks.parts)
  {
    step.parts.push_back(partInputOf(part.data, choice_.choose(fieldsOf(part.data))));
    step.parts.back().pieceOf = part.pieceOf;
  }
  return step;
}

} // namespace isoindex
