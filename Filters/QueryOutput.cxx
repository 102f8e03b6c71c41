#include "Filters/QueryOutput.h"

#include "Filters/VtkAmr.h"
#include "Filters/VtkGrid.h"
#include "Filters/VtkMesh.h"
#include "Kernels/Grid/FlyingEdges.h"
#include "Readers/Convert/Attributes.h"
#include "Readers/Convert/Blocks.h"
#include "Readers/Convert/Fields.h"

#include <vtkDoubleArray.h>
#include <vtkFieldData.h>
#include <vtkIdTypeArray.h>
#include <vtkPointSet.h>
#include <vtkPolyData.h>
#include <vtkStringArray.h>
#include <vtkUnstructuredGrid.h>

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
  addCount("Stride", report.stride);
  addCount("Preview", report.isPreview ? 1 : 0);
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

QueryOutput::QueryOutput(QueryResult result, vtkPointSet* model) : result_(std::move(result))
{
  for (PartResult& part : result_.parts)
  {
    for (PartResult& box : part.boxes)
      amrBoxes_.push_back(box.grid && !box.mesh.cells.empty() ? moveToVtkGrid(*box.grid, box)
                                                              : nullptr);
    if (part.sameAs || part.isLeftOut)
    {
      parts_.push_back(part.sameAs ? parts_[*part.sameAs] : nullptr);
      continue;
    }
    if (part.grid)
    {
      parts_.push_back(moveToVtkGrid(*part.grid, part));
      continue;
    }
    const auto data = vtk::TakeSmartPointer(model->NewInstance());
    moveToVtk(part.mesh, data);
    part.mesh = {};
    parts_.emplace_back(data);
  }
}

void QueryOutput::restoreAttributes(const Store& store, std::size_t step)
{
  const auto content = store.step(step);
  const TextDictionary texts(content->texts);
  addFieldData(content->fieldData, texts, rootFieldData_);
  for (std::size_t number = 0; number < parts_.size(); ++number)
  {
    if (!isOwnDataSet(number))
      continue;
    const Part& part = content->parts[number];
    for (vtkDataSet* box : amrBoxes_)
      if (box != nullptr)
        isoindex::restoreAttributes(store.manifest().fieldsOf(part), texts, box);
    isoindex::restoreAttributes(store.manifest().fieldsOf(part), texts, parts_[number]);
    addFieldData(part.fieldData, texts, parts_[number]->GetFieldData());
  }
}

void QueryOutput::restoreAttributes(Ranks& ranks, vtkDataObject* input, const Query& query,
                                    const std::optional<std::vector<Field>>& merged)
{
  const Blocks blocks =
      merged && std::ranges::none_of(*merged, &Field::isText) ? Blocks() : blocksOf(input);
  TextDictionary texts;
  std::vector<std::vector<Field>> fields;
  for (const Blocks::Part& part : blocks.parts)
    for (const Field& field : fields.emplace_back(fieldsOf(part.data)))
      if (field.isText && query.carries(field, {}))
        texts.add(part.data, field);
  texts.share(ranks); // Ghost cells may have another rank's strings.
  rootFieldData_->PassData(input->GetFieldData());
  for (std::size_t number = 0; number < parts_.size(); ++number)
  {
    isoindex::restoreAttributes(merged ? *merged : fields[number], texts, parts_[number]);
    parts_[number]->GetFieldData()->PassData(
        (merged ? input : blocks.parts[number].data)->GetFieldData());
  }
}

void QueryOutput::fill(vtkDataObject* output, int threads)
{
  for (std::size_t number = 0; number < parts_.size(); ++number)
    if (isOwnDataSet(number))
      describe(result_.parts[number].report, threads, parts_[number]->GetFieldData());

  // One surface may go into a list of blocks, or a list of one into a surface.
  Layout& layout = result_.layout;
  if (output->IsA("vtkCompositeDataSet") == 0)
    layout = {};
  else if (layout.nodes.front().isLeaf())
    layout.nodes.insert(layout.nodes.begin(), {LayoutNode::Kind::MultiBlock, {}, 1});
  assemble(layout, parts_, output);
  if (layout.nodes.front().isLeaf())
    return;
  output->GetFieldData()->PassData(rootFieldData_);
  describe(result_.totalReport(), threads, output->GetFieldData());
}

void QueryOutput::fillWithData(vtkDataObject* output)
{
  if (!result_.parts.empty() && result_.parts.front().hierarchy)
  {
    fillAmr(result_.parts.front(), amrBoxes_, output);
    return output->GetFieldData()->PassData(parts_.front()->GetFieldData());
  }
  Layout layout = result_.layout;
  if (layout.nodes.front().isLeaf() && output->IsA("vtkMultiBlockDataSet") != 0)
    layout.nodes.insert(layout.nodes.begin(), {LayoutNode::Kind::MultiBlock, {}, 1});
  const bool isLeaf = layout.nodes.front().isLeaf();
  for (std::size_t number = 0; number < parts_.size(); ++number)
  {
    vtkSmartPointer<vtkDataSet>& part = parts_[number];
    if (!part)
      continue;
    if (isLeaf ? output->IsA("vtkPolyData") != 0 : result_.parts[number].isPolyData)
    {
      const vtkSmartPointer<vtkPolyData> surface =
          asPolyData(vtkUnstructuredGrid::SafeDownCast(part));
      surface->GetFieldData()->PassData(part->GetFieldData());
      part = surface;
    }
    if (part->GetNumberOfPoints() == 0 && (!isLeaf || part->IsA(output->GetClassName()) == 0))
      part = nullptr;
  }
  if (!isLeaf || (!parts_.empty() && parts_.front()))
    assemble(layout, parts_, output);
  if (!isLeaf)
    output->GetFieldData()->PassData(rootFieldData_);
}

} // namespace isoindex
