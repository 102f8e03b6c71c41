#include "Readers/Input/Streaming.h"

#include "Index/Store/Error.h"
#include "Readers/Convert/Extents.h"
#include "Readers/Pipeline/Upstream.h"

#include <vtkAbstractArray.h>
#include <vtkDataObject.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkNrrdReader.h>
#include <vtkStringArray.h>
#include <vtkXMLPUnstructuredDataReader.h>
#include <vtksys/SystemTools.hxx>

#include <algorithm>
#include <fstream>
#include <initializer_list>
#include <string>

#if VTK_MODULE_ENABLE_VTK_IOMPIImage
#include <vtkDummyController.h>
#include <vtkFileSeriesReader.h>
#include <vtkMPIImageReader.h>
#include <vtkPNrrdReader.h>
#endif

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

/// Reaches the list of detached data files, which the reader has no getter for.
struct NrrdMembers : vtkNrrdReader
{
  static std::vector<std::string> dataFilesOf(vtkNrrdReader* reader)
  {
    vtkStringArray* files = reader->*(&NrrdMembers::DataFiles);
    return {files->GetPointer(0), files->GetPointer(files->GetNumberOfValues())};
  }
};

/// VTK's XML readers crash on a sub-extent of an array of strings, and misread one of bits.
bool announcesStringsOrBits(vtkInformation* port)
{
  for (vtkInformationVector* arrays : {port->Get(vtkDataObject::POINT_DATA_VECTOR()),
                                       port->Get(vtkDataObject::CELL_DATA_VECTOR())})
    for (int index = 0; arrays != nullptr && index < arrays->GetNumberOfInformationObjects();
         ++index)
      if (const int type =
              arrays->GetInformationObject(index)->Get(vtkDataObject::FIELD_ARRAY_TYPE());
          type == VTK_STRING || type == VTK_BIT)
        return true;
  return false;
}

bool sourceDeliversSlabs(vtkAlgorithm* source)
{
  if (announcesStringsOrBits(source->GetOutputInformation(0)))
    return false;
  if (source->GetOutputInformation(0)->Get(vtkAlgorithm::CAN_PRODUCE_SUB_EXTENT()) == 0)
    return false;
  // Every subclass of vtkImageReader2 claims to produce sub-extents, whether or not it does.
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

int piecesDelivered(std::span<vtkAlgorithm* const> pipeline)
{
  auto* reader = vtkXMLPUnstructuredDataReader::SafeDownCast(workingReader(pipeline.back()));
  return reader != nullptr && std::all_of(pipeline.begin(), pipeline.end() - 1, worksPointByPoint)
             ? reader->GetNumberOfPieces()
             : 1;
}

std::function<void()> readIndependently([[maybe_unused]] vtkAlgorithm* algorithm)
{
  std::function<void()> restore;
#if VTK_MODULE_ENABLE_VTK_IOMPIImage
  const auto detach = [&](auto* reader)
  {
    if (reader == nullptr || reader->GetController() == nullptr)
      return;
    restore = [reader, controller = reader->GetController()] { reader->SetController(controller); };
    reader->SetController(vtkNew<vtkDummyController>());
  };
  detach(vtkMPIImageReader::SafeDownCast(algorithm));
  detach(vtkPNrrdReader::SafeDownCast(algorithm));
#endif
  return restore;
}

std::optional<std::string> plainFileOf(vtkAlgorithm* algorithm)
{
  auto* reader = vtkImageReader::SafeDownCast(algorithm);
  if (reader == nullptr || reader->GetFileName() == nullptr)
    return std::nullopt;
  if (isExactly(reader, {"vtkImageReader", "vtkMPIImageReader"}))
    return reader->GetFileName();
  auto* nrrd = vtkNrrdReader::SafeDownCast(reader);
  if (nrrd == nullptr || !isRawNrrd(reader->GetFileName()))
    return std::nullopt;
  const std::vector<std::string> files = NrrdMembers::dataFilesOf(nrrd);
  return files.size() > 1 ? std::nullopt
                          : std::optional(files.empty() ? reader->GetFileName() : files.front());
}

std::vector<std::string> dataFilesOfNrrd(const std::string& header)
{
  const vtkNew<vtkNrrdReader> reader;
  reader->SetFileName(header.c_str());
  reader->UpdateInformation();
  return NrrdMembers::dataFilesOf(reader);
}

void requireWholeNrrd(vtkAlgorithm* algorithm)
{
  if (auto* series = vtkFileSeriesReader::SafeDownCast(algorithm);
      series != nullptr && vtkNrrdReader::SafeDownCast(series->GetReader()) != nullptr)
    for (unsigned number = 0; number < series->GetNumberOfFileNames(); ++number)
    {
      const vtkNew<vtkNrrdReader> member;
      member->SetFileName(series->GetFileName(number));
      member->UpdateInformation();
      requireWholeNrrd(member);
    }
  auto* reader = vtkNrrdReader::SafeDownCast(algorithm);
  if (reader == nullptr || !isRawNrrd(reader->GetFileName()))
    return;
  std::vector<std::string> files = NrrdMembers::dataFilesOf(reader);
  const std::uint64_t header = files.empty() ? reader->GetHeaderSize() : 0;
  if (files.empty())
    files.emplace_back(reader->GetFileName());

  Extent extent{};
  reader->GetDataExtent(extent.data());
  const std::uint64_t values = boxOf(extent, {}).count() * reader->GetNumberOfScalarComponents();
  const std::uint64_t needed =
      header +
      values / files.size() * vtkAbstractArray::GetDataTypeSize(reader->GetDataScalarType());
  for (const std::string& file : files)
    if (const std::uint64_t size = vtksys::SystemTools::FileLength(file); size < needed)
      throw Error(file + " has " + std::to_string(size) + " bytes, and its header calls for " +
                  std::to_string(needed) + ".");
}

} // namespace isoindex
