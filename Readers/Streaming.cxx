#include "Readers/Streaming.h"

#include "Readers/Upstream.h"

#include <vtkImageReader2.h>
#include <vtkInformation.h>
#include <vtkStringArray.h>
#include <vtksys/SystemTools.hxx>

#include <algorithm>
#include <fstream>
#include <initializer_list>
#include <string>

namespace isoindex
{
namespace
{

bool isExactly(vtkAlgorithm* algorithm, std::initializer_list<std::string_view> classes)
{
  return std::ranges::count(classes, std::string_view(algorithm->GetClassName())) > 0;
}

bool isRawNrrd(const char* fileName)
{
  std::ifstream header(fileName != nullptr ? fileName : "");
  for (std::string line; std::getline(header, line);)
  {
    std::erase_if(line, [](char c) { return c == ' ' || c == '\t' || c == '\r'; });
    if (line.empty())
      break;
    if (line.starts_with("encoding:"))
      return vtksys::SystemTools::LowerCase(line) == "encoding:raw";
  }
  return false;
}

bool sourceDeliversSlabs(vtkAlgorithm* source)
{
  if (source->GetOutputInformation(0)->Get(vtkAlgorithm::CAN_PRODUCE_SUB_EXTENT()) == 0)
    return false;
  // This family makes that claim for all its members, whether or not they keep it.
  auto* reader = vtkImageReader2::SafeDownCast(workingReader(source));
  if (reader == nullptr)
    return true;
  if (reader->IsA("vtkNrrdReader") != 0)
    return isRawNrrd(reader->GetFileName());
  const bool isStack =
      reader->GetFileNames() != nullptr && reader->GetFileNames()->GetNumberOfValues() > 1;
  return isExactly(reader, {"vtkImageReader", "vtkMPIImageReader"}) ||
         (isStack && isExactly(reader, {"vtkTIFFReader", "vtkPNGReader"}));
}

bool worksPointByPoint(vtkAlgorithm* filter)
{
  return isPostFilter(filter) ||
         isExactly(filter, {"vtkPVArrayCalculator", "vtkArrayCalculator", "vtkPassSelectedArrays",
                            "vtkPassArrays", "vtkArrayRename", "vtkTemporalShiftScale",
                            "vtkExtractTimeSteps"});
}

} // namespace

bool deliversSlabs(std::span<vtkAlgorithm* const> pipeline)
{
  return std::ranges::all_of(pipeline,
                             [](vtkAlgorithm* algorithm)
                             {
                               return algorithm->GetTotalNumberOfInputConnections() == 0
                                          ? sourceDeliversSlabs(algorithm)
                                          : worksPointByPoint(algorithm);
                             });
}

} // namespace isoindex
