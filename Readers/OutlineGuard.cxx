#include "Readers/OutlineGuard.h"

#include "Index/Query/Common/OpenIndex.h"
#include "Readers/Pipeline/Upstream.h"
#include "Readers/vtkIsoIndexReader.h"

namespace isoindex
{

std::optional<std::filesystem::path> sourceIndexOf(vtkAlgorithm* writer)
{
  int port = 0;
  vtkAlgorithm* source = writer->GetInputAlgorithm(0, 0, port);
  while (isPostFilter(source))
    source = source->GetInputAlgorithm(0, 0, port);
  const auto* reader = vtkIsoIndexReader::SafeDownCast(source);
  return reader != nullptr && port == 0 ? std::optional(reader->GetFileName()) : std::nullopt;
}

void requireOtherSource(vtkAlgorithm* writer, const std::filesystem::path& target)
{
  const auto isQuery = [](vtkAlgorithm* algorithm)
  { return algorithm->IsA("vtkIndexedFilter") != 0; };
  const std::vector<vtkAlgorithm*> direct = upstreamOf(writer, isQuery);
  for (vtkAlgorithm* algorithm : upstreamOf(writer))
  {
    const auto* reader = vtkIsoIndexReader::SafeDownCast(algorithm);
    if (reader == nullptr)
      continue;
    if (std::ranges::count(direct, algorithm) > 0)
      throw Error(target.string() +
                  " was not written: its input is the outline of an index, and not the data. "
                  "Connect the writer to the reader itself, or apply Indexed Data first.");
    if (std::error_code ignored; std::filesystem::equivalent(indexDirectory(reader->GetFileName()),
                                                             indexDirectory(target), ignored))
      throw Error(target.string() + " was not written: its input is computed from that index, "
                                    "which would be lost. Choose another name.");
  }
}

} // namespace isoindex
