// Takes the boxes of AMR data from its reader a few at a time.
#pragma once

#include "Readers/Convert/AmrBoxes.h"
#include "Readers/Input/InputPuller.h"

namespace isoindex
{

/// All members throw Error and BadMesh. All ranks must make the same calls.
class AmrReader
{
public:
  /// Null unless the input comes straight from a reader that delivers chosen boxes. It takes the
  /// levels that the reader is set to load, and warns if the file has more. `memory` limits the
  /// boxes that are loaded at a time.
  static std::shared_ptr<AmrReader> of(InputPuller& puller, std::size_t memory);

  AmrReader(InputPuller& puller, std::size_t memory, unsigned levels);

  const std::vector<GivenBox>& boxes() const { return boxes_; }
  bool hasHiddenCells() const { return hasHiddenCells_; }
  unsigned levelsLeftOut() const { return levelsLeftOut_; }

  /// It also loads the boxes that follow. The result is valid until the next call.
  vtkDataSet* grid(std::size_t box);

  vtkOverlappingAMR* data() const { return data_; }

private:
  void load(std::vector<int> indices);
  void readGhostArrays();

  InputPuller& puller_;
  std::size_t memory_;
  std::size_t bytesPerPoint_ = 1;
  std::vector<GivenBox> boxes_;
  std::vector<std::pair<unsigned, unsigned>>
      places_;               ///< The level of each box, and its number there.
  std::vector<int> indices_; ///< As the pipeline counts them.
  std::size_t firstLoaded_ = 0;
  std::size_t endLoaded_ = 0;
  vtkOverlappingAMR* data_ = nullptr;
  bool hasHiddenCells_ = false;
  unsigned levelsLeftOut_ = 0;
};

} // namespace isoindex
