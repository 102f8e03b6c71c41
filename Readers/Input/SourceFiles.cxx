#include "Readers/Input/SourceFiles.h"

#include "Index/Store/CompanionFiles.h"
#include "Readers/Input/Streaming.h"
#include "Readers/Pipeline/Upstream.h"
#include "Readers/vtkToffReader.h"

#include <vtkCallbackCommand.h>
#include <vtkClientServerInterpreter.h>
#include <vtkClientServerInterpreterInitializer.h>
#include <vtkClientServerStream.h>
#include <vtkFileSeriesReader.h>
#include <vtkImageReader2.h>
#include <vtkNew.h>
#include <vtkSmartPointer.h>
#include <vtkStringArray.h>
#include <vtkXMLDataElement.h>
#include <vtkXMLDataParser.h>
#include <vtksys/SystemTools.hxx>

#include <algorithm>
#include <fstream>
#include <set>

namespace isoindex
{
namespace
{

using Path = std::filesystem::path;

/// Readers have no common base class, so this tries the usual method names.
void askByName(vtkAlgorithm* reader, std::vector<Path>& files)
{
  const auto interpreter = vtk::TakeSmartPointer(
      vtkClientServerInterpreterInitializer::GetInitializer()->NewInterpreter());
  const auto ask = [&](const char* method, auto& answer, auto... arguments)
  {
    vtkClientServerStream stream;
    ((stream << vtkClientServerStream::Invoke << reader << method) << ... << arguments)
        << vtkClientServerStream::End;
    return interpreter->ProcessStream(stream) != 0 &&
           interpreter->GetLastResult().GetArgument(0, 0, &answer) != 0;
  };
  const char* name = nullptr;
  // An EnSight reader keeps its case file's folder apart.
  if (const Path folder = ask("GetFilePath", name) && name != nullptr ? name : "";
      ask("GetCaseFileName", name) && name != nullptr)
    files.push_back(folder / name);
  for (const char* method : {"GetFileName", "GetQFileName"})
    if (ask(method, name) && name != nullptr)
      files.emplace_back(name);
  int count = 0;
  ask("GetNumberOfFileNames", count);
  for (int number = 0; number < count; ++number)
    if (ask("GetFileName", name, number) && name != nullptr)
      files.emplace_back(name);
}

std::vector<Path> namedBy(vtkAlgorithm* reader)
{
  std::vector<Path> files;
  if (auto* toff = vtkToffReader::SafeDownCast(reader))
    return {toff->GetFileNames().begin(), toff->GetFileNames().end()};
  askByName(reader, files);
  if (auto* series = vtkFileSeriesReader::SafeDownCast(reader))
    for (unsigned number = 0; number < series->GetNumberOfFileNames(); ++number)
      files.emplace_back(series->GetFileName(number));
  if (auto* stack = vtkImageReader2::SafeDownCast(workingReader(reader));
      stack != nullptr && stack->GetFileNames() != nullptr)
    for (vtkIdType number = 0; number < stack->GetFileNames()->GetNumberOfValues(); ++number)
      files.emplace_back(stack->GetFileNames()->GetValue(number).c_str());
  return files;
}

void addReferences(vtkXMLDataElement* element, const Path& folder, std::vector<Path>& files)
{
  for (const char* attribute : {"file", "Source"})
    if (const char* name = element->GetAttribute(attribute))
      files.push_back(folder / name);
  for (int number = 0; number < element->GetNumberOfNestedElements(); ++number)
    addReferences(element->GetNestedElement(number), folder, files);
}

std::vector<Path> namedIn(const Path& file)
{
  const std::string ending = vtksys::SystemTools::LowerCase(file.extension().string());
  constexpr std::string_view key = "ElementDataFile";
  std::vector<Path> files = filesMentionedIn(file);
  if (ending == ".hdr")
    files = {Path(file).replace_extension(".img"), Path(file).replace_extension(".img.gz")};
  if (ending == ".nhdr")
    std::ranges::copy(dataFilesOfNrrd(file.string()), std::back_inserter(files));
  if (std::ifstream header(ending == ".mhd" ? file : Path()); header)
    for (std::string line; std::getline(header, line);)
      if (const std::size_t start = line.find_first_not_of("= \t", key.size());
          line.starts_with(key) && start != std::string::npos)
        files.push_back(file.parent_path() /
                        line.substr(start, line.find_last_not_of(" \r") + 1 - start));
  if (ending == ".pvd" || ending.starts_with(".pvt") || ending.starts_with(".vtm") ||
      ending == ".vtpd" || ending == ".vtpc")
  {
    const vtkNew<vtkXMLDataParser> parser;
    parser->AddObserver(vtkCommand::ErrorEvent,
                        vtkNew<vtkCallbackCommand>()); // The reader itself reports the error.
    std::ifstream text(file);
    parser->SetStream(&text);
    if (parser->Parse() != 0 && parser->GetRootElement() != nullptr)
      addReferences(parser->GetRootElement(), file.parent_path(), files);
  }
  return files;
}

} // namespace

std::vector<SourceFile> sourceFilesOf(vtkAlgorithm* writer, const std::vector<std::string>& opened)
{
  std::vector<SourceFile> sources;
  std::set<std::string> seen;
  for (vtkAlgorithm* algorithm : upstreamOf(writer))
  {
    if (algorithm->GetTotalNumberOfInputConnections() > 0)
      continue;
    std::vector<Path> files = namedBy(algorithm);
    if (files.empty())
      files.assign(opened.begin(), opened.end());
    const bool isSole = std::set(files.begin(), files.end()).size() == 1;
    for (const Path& file : std::set(files.begin(), files.end()))
      std::ranges::copy(filesListedFor(file), std::back_inserter(files));
    for (std::size_t next = 0; next < files.size(); ++next)
      if (std::optional<SourceFile> source = SourceFile::at(files[next]);
          source && seen.insert(source->path).second)
      {
        source->mayGrow = isSole && next == 0;
        sources.push_back(*source);
        std::ranges::copy(namedIn(Path(files[next])), std::back_inserter(files));
      }
  }
  return sources;
}

} // namespace isoindex
