// Updates the pipeline upstream of the writer: step by step, and in slabs or pieces where that is
// safe.
#pragma once

#include "Kernels/Parallel/Ranks.h"
#include "Readers/Convert/Extents.h"

#include <vtkAlgorithm.h>
#include <vtkInformation.h>
#include <vtkNew.h>

#include <functional>
#include <string>

class vtkDataSet;

namespace isoindex
{

/// While it exists it intercepts the pipeline's errors, so that a failed read is never indexed. Its
/// destructor restores the pipeline. All members throw Error, whose message gives only the cause.
class InputPuller
{
public:
  /// This, the destructor and `startStep` are collective.
  InputPuller(vtkAlgorithm* writer, Ranks& ranks);
  InputPuller(const InputPuller&) = delete;
  InputPuller& operator=(const InputPuller&) = delete;
  ~InputPuller();

  /// Data without time gives a single empty entry.
  std::vector<std::optional<double>> times();

  /// Moves to a step, and reads nothing yet.
  void setTime(std::optional<double> time);

  /// The step's file, if the input comes straight from the Toff reader.
  std::optional<std::string> toffFile() const;

  /// The reader, if no filter lies between it and the writer.
  vtkAlgorithm* soleReader() const;

  /// More than one if the step is a mesh that is best read piece by piece.
  int pieceCount() const;
  vtkDataObject* pullPiece(int piece, int count);

  /// The structure of AMR data, with only the boxes of these ascending indices loaded.
  vtkDataObject* pullBlocks(std::vector<int> indices);

  /// Whether the input is an OpenFOAM case that is read from its processors' folders.
  bool isDecomposedCase() const;

  struct StepStart
  {
    vtkDataObject* data = nullptr; ///< This rank's piece of the step, or a small corner of an image
                                   ///< that shows its fields.
    std::size_t bytesPerSample = 0; ///< Zero if `data` is all of the step.
    Extent wholeExtent{};
  };
  StepStart startStep();

  /// An image of the current step that covers `extent`, valid until the next call.
  vtkDataSet* pull(const Extent& extent);

private:
  vtkInformation* outputInformation() const;
  vtkDataObject* update(const std::optional<Extent>& extent, int piece = 0, int pieces = 1);
  void releaseFilterOutputs() const;
  StepStart startDistributed(const std::optional<Extent>& whole,
                             const std::optional<Extent>& corner);
  void checkSeriesExtent() const;
  std::size_t bytesPerSample() const;
  void throwIfFailed(bool succeeded);
  void onMessage(vtkObject* sender, unsigned long event, void* text);

  Ranks& ranks_;
  int port_ = 0;
  vtkAlgorithm* producer_;
  std::vector<vtkAlgorithm*> pipeline_;
  std::vector<std::pair<vtkAlgorithm*, unsigned long>> observers_;
  vtkNew<vtkInformation> formerRequest_;
  std::vector<std::function<void()>> restorers_;
  bool hadData_ = false;
  bool streamed_ = false;
  std::optional<double> time_;
  std::vector<int> blocks_; ///< Those to ask for. Empty for the usual request.
  std::string failure_;
};

} // namespace isoindex
