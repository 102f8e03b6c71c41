#include "vtkIndexedContour.h"

#include "Filters/View/ViewState.h"
#include "Index/Query/Selection/Preview.h"
#include "Readers/Pipeline/Cluster.h"
#include "Readers/Pipeline/Reporting.h"

#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkPolyData.h>

#include <utility>

using namespace isoindex;

vtkStandardNewMacro(vtkIndexedContour);

vtkIndexedContour::vtkIndexedContour()
    : Devices(std::make_shared<isoindex::Backend>()),
      Recycling(std::make_shared<OutputBuffer::Recycling>()), View(std::make_shared<ViewState>())
{
}

void vtkIndexedContour::Modified()
{
  if (this->View)
    this->View->invalidate();
  this->Superclass::Modified();
}

void vtkIndexedContour::SetNumberOfContours(int count)
{
  if (count < 0 || count == std::ssize(this->Isovalues))
    return;
  this->Isovalues.resize(count);
  this->Modified();
}

void vtkIndexedContour::SetValue(int index, double value)
{
  if (index >= std::ssize(this->Isovalues))
    this->SetNumberOfContours(index + 1);
  if (index >= 0 && std::exchange(this->Isovalues[index], value) != value)
    this->Modified();
}

vtkSmartPointer<vtkPointSet> vtkIndexedContour::NewPart() const
{
  return vtkSmartPointer<vtkPolyData>::New();
}

Query vtkIndexedContour::MakeQuery() const
{
  const int precision = this->OutputPointsPrecision;
  Query query;
  query.isovalues = this->Isovalues;
  query.contour = {.normals = this->ComputeNormals,
                   .gradients = this->ComputeGradients,
                   .scalars = this->ComputeScalars,
                   .precision = precision == DEFAULT_PRECISION  ? PointPrecision::AsInput
                                : precision == DOUBLE_PRECISION ? PointPrecision::Double
                                                                : PointPrecision::Single,
                   .dropsDegenerate = this->DropDegenerateTriangles,
                   .globalIds = this->GenerateGlobalIds,
                   .narrowIds = this->Use32BitIds};
  query.carriesFields = this->InterpolateFields;
  return query;
}

KernelResources vtkIndexedContour::MakeResources()
{
  this->Devices->choose(static_cast<isoindex::Backend::Choice>(this->Backend), Node().rank,
                        Node().ranks);
  KernelResources resources = this->Superclass::MakeResources();
  resources.backend = this->Devices.get();
  return resources;
}

QueryResult vtkIndexedContour::QueryIndex(Ranks& ranks, const std::shared_ptr<OpenIndex>& index,
                                          std::size_t step, const Query& query,
                                          const KernelResources& resources)
{
  if (this->Preview && this->PreviewTriangles > 0 && query.stride == 1)
  {
    Query coarse = query;
    coarse.stride = previewStride(index->store, step, query, this->PreviewTriangles);
    if (coarse.stride > 1)
      return markedAsPreview(this->QueryIndex(ranks, index, step, coarse, resources));
  }
  ViewProperties view = this->GetViewProperties();
  view.isViewDependent = view.isViewDependent && query.stride == 1;
  if (this->View->lacksCamera(view) && ranks.isFirst())
    vtkWarningMacro("ViewDependent has no camera, so the surface is whole. Load the plugin in the "
                    "client as well, or set CameraPosition and CameraFocalPoint.");
  const ViewRequest request{index, step, query, resources,
                            static_cast<std::size_t>(this->BatchSize)};
  if (std::optional<QueryResult> shown = this->View->query(ranks, view, request, progressOf(this)))
    return std::move(*shown);
  return this->Superclass::QueryIndex(ranks, index, step, query, resources);
}

int vtkIndexedContour::RequestInformation(vtkInformation* /*request*/,
                                          vtkInformationVector** /*inputs*/,
                                          vtkInformationVector* outputs)
{
  // A parallel view asks for ghost cells unless the pipeline has an extent, and then spends longer
  // on taking them out than the contour took. A surface needs none to be drawn.
  vtkInformation* port = outputs->GetInformationObject(0);
  if (const auto key = vtkStreamingDemandDrivenPipeline::WHOLE_EXTENT();
      port->Has(key) == 0 && !allRanks().isAlone())
    port->Set(key, std::array{0, -1, 0, -1, 0, -1}.data(), 6);
  return 1;
}

ViewProperties vtkIndexedContour::GetViewProperties() const
{
  return {this->ViewDependent,
          static_cast<isoindex::Occlusion>(this->Occlusion),
          {.position = std::to_array(this->CameraPosition),
           .focalPoint = std::to_array(this->CameraFocalPoint),
           .viewUp = std::to_array(this->CameraViewUp),
           .viewAngle = this->CameraViewAngle,
           .parallelProjection = this->CameraParallelProjection,
           .parallelScale = this->CameraParallelScale,
           .viewSize = std::to_array(this->ViewSize)}};
}

void vtkIndexedContour::PrepareToFollow(const double camera[36])
{
  CameraNumbers numbers{};
  std::copy_n(camera, numbers.size(), numbers.begin());
  this->View->setClientCamera(std::bit_cast<Camera>(numbers));
}

int vtkIndexedContour::Follow(int usage, bool progressive)
{
  return this->AgreeOnStatus(
      this->View->setUsage(this->GetViewProperties(), static_cast<ViewUsage>(usage), progressive));
}

int vtkIndexedContour::Advance()
{
  return this->AgreeOnStatus(this->View->advance(this->ThreadCount()));
}

int vtkIndexedContour::AgreeOnStatus(bool mustExecute)
{
  // The filter must execute on all ranks or on none.
  Ranks ranks = allRanks();
  if (!ranks.any(mustExecute))
    return static_cast<int>(ranks.any(!this->View->isFinished()) ? ViewStatus::Unfinished
                                                                 : ViewStatus::Finished);
  this->Superclass::Modified();
  return static_cast<int>(ViewStatus::Changed);
}
