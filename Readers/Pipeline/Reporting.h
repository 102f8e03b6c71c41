// Passes errors, times and progress between plain C++ and a VTK algorithm.
#pragma once

#include "Index/Store/FieldNames.h"
#include "Index/System/ErrorMessage.h"
#include "Kernels/Core/Progress.h"
#include "Kernels/Parallel/Ranks.h"
#include "Readers/Pipeline/UserCancels.h"

#include <vtkAlgorithm.h>
#include <vtkErrorCode.h>
#include <vtkInformation.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <array>
#include <chrono>

#include <optional>
#include <string>
#include <vector>

namespace isoindex
{

/// What a request returns once it has reported an error and set its error code. A failed request
/// stops the pipeline, and ParaView would go on showing and saving the surface from before. So the
/// empty output has to flow downstream.
constexpr int emptyOutputAfterError = 1;

/// Gives access to an algorithm's protected members.
struct AlgorithmMembers : vtkAlgorithm
{
  static void setErrorCode(vtkAlgorithm* algorithm, unsigned long code)
  {
    (algorithm->*(&AlgorithmMembers::SetErrorCode))(code);
  }
};

/// Runs `function` on all ranks. If it throws on any, the result is false on all, and the first
/// rank reports the error.
template <typename Function>
bool succeeds(vtkAlgorithm* algorithm, Ranks& ranks, const std::string& subject,
              Function&& function)
{
  const std::optional<std::string> failure = ranks.finish(errorMessageOf(subject, function));
  AlgorithmMembers::setErrorCode(algorithm,
                                 failure ? vtkErrorCode::UserError : vtkErrorCode::NoError);
  if (failure && ranks.isFirst())
    vtkErrorWithObjectMacro(algorithm, << *failure);
  return !failure;
}

/// The times must ascend. An empty list means that the data has no time.
inline void announceTimes(vtkInformation* port, const std::vector<double>& times)
{
  using Pipeline = vtkStreamingDemandDrivenPipeline;
  port->Remove(Pipeline::TIME_STEPS());
  port->Remove(Pipeline::TIME_RANGE());
  if (times.empty())
    return;
  port->Set(Pipeline::TIME_STEPS(), times.data(), static_cast<int>(times.size()));
  port->Set(Pipeline::TIME_RANGE(), std::array{times.front(), times.back()}.data(), 2);
}

/// Reports progress to the algorithm's observers, once per percent because they are slow. The GUI's
/// events, which include a slider's moves, are processed only after the first second.
inline Progress progressOf(vtkAlgorithm* algorithm)
{
  using Clock = std::chrono::steady_clock;
  return [algorithm, reported = 0.0, start = Clock::now()](double share) mutable
  {
    if (share >= reported + 0.01)
      algorithm->UpdateProgress(reported = share);
    // A quick query finishes, so that the surface follows a slider that keeps moving.
    if (isSuperseded && Clock::now() - start > std::chrono::milliseconds(200) && isSuperseded())
      throw Superseded();
    // ParaView leaves the flag set, which would cancel every later execution too.
    if (algorithm->AbortExecute.exchange(0) != 0 ||
        (userCancels && !isSuperseded && Clock::now() - start > std::chrono::seconds(1) &&
         userCancels()))
      throw Cancelled();
  };
}

} // namespace isoindex
