#include "Filters/QueryOutput.h"

#include "Kernels/Grid/FlyingEdges.h"
#include "Readers/Convert/Attributes.h"
#include "Readers/Convert/Blocks.h"
#include "Readers/Convert/Fields.h"

#include <vtkDoubleArray.h>
#include <vtkFieldData.h>
#include <vtkIdTypeArray.h>
#include <vtkNew.h>
#include <vtkStringArray.h>

namespace isoindex
{
namespace
{

void describe(const QueryReport& report, int threads, vtkFieldData* fieldData)
{
  const auto addText = [&](const char* name, const std::string& text)
  {
    const vtkNew<vtkStringArray> array;
    array->SetName(name);
    array->InsertNextValue(text);
    fieldData->AddArray(array);
  };
  const auto addCount = [&](const char* name, std::uint64_t count)
  {
    const vtkNew<vtkIdTypeArray> array;
    array->SetName(name);
    array->InsertNextValue(static_cast<vtkIdType>(count));
    fieldData->AddArray(array);
  };
  const auto addTimes = [&](const char* name, std::span<const double> seconds)
  {
    const vtkNew<vtkDoubleArray> array;
    array->SetName(name);
    array->SetNumberOfComponents(static_cast<int>(seconds.size()));
    array->InsertNextTuple(seconds.data());
    fieldData->AddArray(array);
  };
  addText("Method", report.method);
  addCount("MetaCellsTotal", report.metaCellsTotal);
  addCount("MetaCellsActive", report.metaCellsActive);
  addCount("MetaCellsShown", report.metaCellsShown);
  addCount("Whole", report.isWhole() ? 1 : 0);
  addCount("MetaCellsRead", report.metaCellsRead);
  addCount("BytesRead", report.bytesRead);
  addCount("MetaCellsFound", report.metaCellsFound);
  addCount("SearchBytes", report.searchBytes);
  addTimes("SearchSeconds", {&report.searchSeconds, 1});
  addTimes("PassSeconds", report.passSeconds);
  addText("VectorTarget", vectorTargetName());
  addCount("Threads", threads);
  addText("Backend", report.backend);
  if (report.toDevice.bytes == 0)
    return;
  addCount("DeviceBytes", report.toDevice.bytes);
  addTimes("DeviceStagingSeconds", {&report.toDevice.seconds, 1});
}

} // namespace

void restoreFromIndex(const Store& store, std::size_t step, QueryResult& result)
{
  const auto content = store.step(step);
  const TextDictionary texts(content->texts);
  addFieldData(content->fieldData, texts, result.fieldData);
  for (std::size_t number = 0; number < result.parts.size(); ++number)
  {
    const Part& part = content->parts[number];
    vtkDataSet* output = result.parts[number].data;
    restoreAttributes(store.manifest().fieldsOf(part), texts, output);
    addFieldData(part.fieldData, texts, output->GetFieldData());
  }
}

void restoreFromData(Ranks& ranks, vtkDataObject* input, const Query& query, QueryResult& result)
{
  const Blocks blocks = blocksOf(input, OnAmr::TakeAsBlocks);
  TextDictionary texts;
  std::vector<std::vector<Field>> fields;
  for (const Blocks::Part& part : blocks.parts)
    for (const Field& field : fields.emplace_back(fieldsOf(part.data)))
      if (field.isText && query.carries(field, {}))
        texts.add(part.data, field);
  texts.share(ranks); // For ghost cells.
  result.fieldData->PassData(input->GetFieldData());
  for (std::size_t number = 0; number < result.parts.size(); ++number)
  {
    vtkDataSet* output = result.parts[number].data;
    restoreAttributes(fields[number], texts, output);
    output->GetFieldData()->PassData(blocks.parts[number].data->GetFieldData());
  }
}

void fillOutput(const QueryResult& result, int threads, vtkDataObject* output)
{
  QueryReport total;
  std::vector<vtkSmartPointer<vtkDataSet>> parts;
  for (const PartResult& part : result.parts)
  {
    const QueryReport& report = part.report;
    describe(report, threads, parts.emplace_back(part.data)->GetFieldData());
    total.addRun(report);
    if (total.method.find(report.method) == std::string::npos)
      total.method += (total.method.empty() ? "" : "+") + report.method;
    total.metaCellsTotal += report.metaCellsTotal;
    total.metaCellsActive += report.metaCellsActive;
    total.metaCellsRead += report.metaCellsRead;
    total.metaCellsShown += report.metaCellsShown;
    total.culled = total.culled || report.culled;
    total.bytesRead += report.bytesRead;
    total.metaCellsFound += report.metaCellsFound;
    total.searchBytes += report.searchBytes;
    total.searchSeconds += report.searchSeconds;
  }
  assemble(result.layout, parts, output);
  if (result.layout.nodes.front().isLeaf())
    return;
  output->GetFieldData()->PassData(result.fieldData);
  describe(total, threads, output->GetFieldData());
}

} // namespace isoindex
