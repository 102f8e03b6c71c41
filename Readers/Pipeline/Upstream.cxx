#include "Readers/Pipeline/Upstream.h"

#include <vtkAlgorithm.h>
#include <vtkMetaReader.h>

#include <algorithm>
#include <array>

namespace isoindex
{

std::vector<vtkAlgorithm*> upstreamOf(vtkAlgorithm* algorithm,
                                      const std::function<bool(vtkAlgorithm*)>& isEnd)
{
  std::vector<vtkAlgorithm*> found{algorithm};
  for (std::size_t next = 0; next < found.size(); ++next)
  {
    vtkAlgorithm* consumer = found[next];
    if (next > 0 && isEnd && isEnd(consumer))
      continue;
    for (int port = 0; port < consumer->GetNumberOfInputPorts(); ++port)
      for (int input = 0; input < consumer->GetNumberOfInputConnections(port); ++input)
      {
        vtkAlgorithm* producer = consumer->GetInputAlgorithm(port, input);
        if (producer != nullptr && std::ranges::count(found, producer) == 0)
          found.push_back(producer);
      }
  }
  found.erase(found.begin());
  return found;
}

bool isPostFilter(vtkAlgorithm* algorithm)
{
  return algorithm->IsA("vtkPVPostFilter") != 0;
}

vtkDataObject* dataBeforePostFilters(vtkAlgorithm* algorithm)
{
  while (isPostFilter(algorithm->GetInputAlgorithm()))
    algorithm = algorithm->GetInputAlgorithm();
  return algorithm->GetInputDataObject(0, 0);
}

vtkAlgorithm* workingReader(vtkAlgorithm* algorithm)
{
  auto* series = vtkMetaReader::SafeDownCast(algorithm);
  return series != nullptr && series->GetReader() != nullptr ? series->GetReader() : algorithm;
}

TimeRule timeRuleOf(vtkAlgorithm* algorithm)
{
  constexpr std::array<std::pair<const char*, TimeRule>, 8> rules{
      {{"vtkPVDReader", TimeRule::Next},
       {"vtkIOSSReader", TimeRule::Next},
       {"vtkNetCDFReader", TimeRule::Next},
       {"vtkGenericEnSightReader", TimeRule::Next},
       {"vtkPGenericEnSightReader", TimeRule::Next},
       {"vtkExodusIIReader", TimeRule::Nearest},
       {"vtkOpenFOAMReader", TimeRule::Nearest},
       {"vtkXMLReader", TimeRule::Previous}}};
  for (vtkAlgorithm* source : upstreamOf(algorithm))
    for (const auto& [name, rule] : rules)
      if (workingReader(source)->IsA(name) != 0)
        return rule;
  return TimeRule::Previous;
}

} // namespace isoindex
