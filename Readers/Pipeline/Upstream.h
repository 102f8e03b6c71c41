// Inspects the pipeline upstream of an algorithm.
#pragma once

#include "Index/Store/TimeRule.h"

#include <functional>
#include <vector>

class vtkAlgorithm;
class vtkDataObject;

namespace isoindex
{

/// Everything that feeds `algorithm`, each once. It does not look past those that `isEnd` accepts.
std::vector<vtkAlgorithm*> upstreamOf(vtkAlgorithm* algorithm,
                                      const std::function<bool(vtkAlgorithm*)>& isEnd = {});

/// ParaView puts one of these behind every source and filter. It leaves the data as it is.
bool isPostFilter(vtkAlgorithm* algorithm);

/// The algorithm's input before any post filter, which makes a new shallow copy at each update.
vtkDataObject* dataBeforePostFilters(vtkAlgorithm* algorithm);

/// The reader that does the work for a file series, or else `algorithm` itself.
vtkAlgorithm* workingReader(vtkAlgorithm* algorithm);

/// How the reader that feeds `algorithm` chooses the step for a time.
TimeRule timeRuleOf(vtkAlgorithm* algorithm);

} // namespace isoindex
