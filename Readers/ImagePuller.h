// Drives the pipeline above the writer: step by step, and slab by slab where that is safe.
#pragma once

#include "Readers/ImageArrays.h"

#include <vtkAlgorithm.h>
#include <vtkInformation.h>
#include <vtkNew.h>

#include <string>

namespace isoindex
{

/// While it lives it takes the pipeline's errors, so that a failed read is never indexed. Then it
/// puts the pipeline back as it was. Everything here throws Error, whose message is a cause.
class ImagePuller
{
public:
  explicit ImagePuller(vtkAlgorithm* writer);
  ImagePuller(const ImagePuller&) = delete;
  ImagePuller& operator=(const ImagePuller&) = delete;
  ~ImagePuller();

  /// One empty time for data that has none.
  std::vector<std::optional<double>> times();

  struct StepStart
  {
    vtkImageData* image = nullptr; ///< All of the step, or a corner that shows its fields.
    Extent wholeExtent{};
    std::size_t bytesPerSample = 0; ///< Zero if `image` is all of the step.
  };
  StepStart startStep(std::optional<double> time);

  /// An image of the current step that covers `extent`, valid until the next call.
  vtkImageData* pull(const Extent& extent);

private:
  vtkInformation* outputInformation() const;
  vtkImageData* update(const std::optional<Extent>& extent);
  void releaseFilterOutputs() const;
  void checkSeriesExtent() const;
  std::size_t bytesPerSample(vtkImageData* image) const;
  void throwIfFailed(bool succeeded);
  void onMessage(vtkObject* sender, unsigned long event, void* text);

  int port_ = 0;
  vtkAlgorithm* producer_;
  std::vector<vtkAlgorithm*> pipeline_;
  std::vector<std::pair<vtkAlgorithm*, unsigned long>> observers_;
  vtkNew<vtkInformation> formerRequest_;
  bool hadData_ = false;
  bool streamed_ = false;
  std::optional<double> time_;
  std::string failure_;
};

} // namespace isoindex
