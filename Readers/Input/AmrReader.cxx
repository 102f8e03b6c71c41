#include "Readers/Input/AmrReader.h"

#include "Index/Store/Error.h"
#include "Readers/Convert/Fields.h"
#include "Readers/Convert/GhostArrays.h"
#include "Readers/Convert/VtkVersions.h"

#include <vtkAMRBaseReader.h>

#include <vtkOverlappingAMR.h>
#include <vtkUniformGrid.h>
#include <vtkXMLUniformGridAMRReader.h>

namespace isoindex
{

namespace
{

/// Reaches the reader's setting, which has no getter.
struct AmrMembers : vtkAMRBaseReader
{
  static int finestLevelOf(vtkAMRBaseReader* reader) { return reader->*(&AmrMembers::MaxLevel); }
};

} // namespace

std::shared_ptr<AmrReader> AmrReader::of(InputPuller& puller, std::size_t memory)
{
  vtkAlgorithm* source = puller.soleReader();
  unsigned levels = 0;
  if (auto* reader = vtkAMRBaseReader::SafeDownCast(source))
    levels = static_cast<unsigned>(std::max(AmrMembers::finestLevelOf(reader), 0)) + 1;
  else if (auto* xml = vtkXMLUniformGridAMRReader::SafeDownCast(source);
           xml != nullptr &&
           vtkOverlappingAMR::SafeDownCast(xml->GetOutputDataObject(0)) != nullptr)
    levels = xml->GetMaximumLevelsToReadByDefault(); // Zero means all.
  else
    return nullptr;
  return std::make_shared<AmrReader>(puller, memory,
                                     levels > 0 ? levels : std::numeric_limits<unsigned>::max());
}

AmrReader::AmrReader(InputPuller& puller, std::size_t memory, unsigned levels)
    : puller_(puller), memory_(memory)
{
  load({0});
  levelsLeftOut_ = data_->GetNumberOfLevels() - std::min(levels, data_->GetNumberOfLevels());
  int index = 0;
  for (unsigned level = 0; level + levelsLeftOut_ < data_->GetNumberOfLevels(); ++level)
    for (unsigned number = 0; number < boxCountOf(data_, level); ++number, ++index)
      if (const GivenBox box = listedBox(data_, level, number); product(box.image.dimensions) > 1)
      {
        boxes_.push_back(box);
        places_.emplace_back(level, number);
        indices_.push_back(index);
      }
  if (boxes_.empty())
    return;

  const std::size_t later = std::exchange(memory_, 0);
  vtkDataSet* first = grid(0);
  memory_ = later;
  for (const Field& field : fieldsOf(first))
    bytesPerPoint_ += field.components * byteSize(field.type);
  // Only VTK's own format stores ghost arrays, and its metadata does not tell of them.
  if (puller.soleReader()->IsA("vtkXMLReader") != 0 &&
      (GhostArrays::existIn(first) || GhostArrays::existIn(grid(boxes_.size() - 1))))
    readGhostArrays();
}

void AmrReader::load(std::vector<int> indices)
{
  data_ = vtkOverlappingAMR::SafeDownCast(puller_.pullBlocks(std::move(indices)));
  if (data_ == nullptr)
    throw Error("its input stopped being AMR data.");
}

vtkDataSet* AmrReader::grid(std::size_t box)
{
  if (box < firstLoaded_ || box >= endLoaded_)
  {
    constexpr std::size_t bytesPerGrid = 4096;
    std::vector<int> indices;
    std::size_t bytes = 0;
    for (endLoaded_ = firstLoaded_ = box; endLoaded_ < boxes_.size(); ++endLoaded_)
    {
      bytes += bytesPerGrid + bytesPerPoint_ * product(boxes_[endLoaded_].image.dimensions);
      if (!indices.empty() && bytes > memory_)
        break;
      indices.push_back(indices_[endLoaded_]);
    }
    load(std::move(indices));
  }
  const auto [level, number] = places_[box];
  vtkDataSet* loaded = gridOfBox(data_, level, number);
  if (loaded == nullptr || loaded->GetNumberOfPoints() == 0)
    throw Error("box " + std::to_string(number) + " on level " + std::to_string(level) +
                " of its input cannot be read.");
  return loaded;
}

void AmrReader::readGhostArrays()
{
  for (std::size_t box = 0; box < boxes_.size(); ++box)
  {
    const AmrGrid own{places_[box].first, places_[box].second, grid(box)};
    boxes_[box] = ownBoxOf(own);
    hasHiddenCells_ = hasHiddenCells_ || slabOfBox(own.data, boxes_[box].image, {}).ghostFlags;
  }
}

} // namespace isoindex
