#include "vtkIndexedContour.h"

#include "Filters/View/RangeMarkers.h"
#include "Filters/View/ViewUsage.h"
#include "Index/Query/Kernel/MemoryRefusal.h"
#include "Index/Query/Pieces/JoinPieces.h"
#include "Index/Query/View/Culling.h"
#include "Kernels/Core/OutputBuffer.h"
#include "Readers/Convert/Fields.h"
#include "Readers/Pipeline/Reporting.h"

#include <vtkCamera.h>
#include <vtkObjectFactory.h>
#include <vtkPolyData.h>

#include <tbb/task_arena.h>
#include <vtkInformationVector.h>

#include <utility>

using namespace isoindex;

vtkStandardNewMacro(vtkIndexedContour);

struct vtkIndexedContour::Following
{
  ViewUsage usage = ViewUsage::Unknown;
  Camera camera;
  bool progressive = false;
  bool failed = false;   ///< In a step, so the next execution goes on until it reports that.
  bool outdated = false; ///< An observer of the progress may modify the filter while it walks.
  Culling culling;
  std::optional<ViewRequest> toMark; ///< During an execution that follows a view.
};

vtkIndexedContour::vtkIndexedContour()
    : Devices(std::make_shared<isoindex::Backend>()),
      Recycling(std::make_shared<OutputBuffer::Recycling>()), View(std::make_shared<Following>())
{
}

void vtkIndexedContour::Modified()
{
  if (this->View)
    this->View->outdated = true;
  this->Superclass::Modified();
}

vtkIndexedContour::Following& vtkIndexedContour::Current()
{
  if (std::exchange(this->View->outdated, false))
    this->View->culling.reset();
  return *this->View;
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

void vtkIndexedContour::AddCarriedField(const char* name)
{
  if (name != nullptr && *name != '\0')
    this->CarriedFields.emplace_back(name);
  this->Modified();
}

void vtkIndexedContour::ClearCarriedFields()
{
  this->CarriedFields.clear();
  this->Modified();
}

vtkSmartPointer<vtkDataSet> vtkIndexedContour::NewPart() const
{
  return vtkSmartPointer<vtkPolyData>::New();
}

Query vtkIndexedContour::MakeQuery()
{
  Query query;
  query.isovalues = this->Isovalues;
  query.needsNeighbours = this->ComputeNormals || this->ComputeGradients;
  this->Devices->choose(static_cast<isoindex::Backend::Choice>(this->Backend), Node().rank,
                        Node().ranks);
  this->View->toMark.reset();
  // A point field may not take the name of an array that the filter computes.
  if (this->InterpolateFields)
    query.namedFields = this->CarriedFields;
  query.carries = [interpolates = this->InterpolateFields, names = this->CarriedFields,
                   normals = this->ComputeNormals,
                   gradients = this->ComputeGradients](const Field& field, const Field& scalar)
  {
    const bool any =
        interpolates && (names.empty() || std::ranges::any_of(names, [&](const std::string& name)
                                                              { return isNameOf(field, name); }));
    if (field.atCells())
      return any && !(scalar.atCells() && field.name == scalar.name);
    // A point of the surface is a new one, which no id of the input names.
    return any && field.name != scalar.name && !field.has(FieldRole::GlobalIds) &&
           !field.has(FieldRole::PedigreeIds) && !(normals && field.name == "Normals") &&
           !(gradients && field.name == "Gradients");
  };
  return query;
}

ContourSettings vtkIndexedContour::Settings(const Query& query) const
{
  return {this->Isovalues,
          this->ComputeNormals,
          this->ComputeGradients,
          this->ComputeScalars,
          this->OutputPointsPrecision,
          query.filter.region,
          this->DropDegenerateTriangles,
          this->GenerateGlobalIds || query.piece.ghostLevels > 0,
          memoryGuard(Node().ranks),
          this->Devices.get(),
          this->Use32BitIds};
}

PartResult vtkIndexedContour::RunPart(KernelInput& part, const Query& query,
                                      const isoindex::Progress& progress) const
{
  return resultOf(surfaceOf(part, this->Settings(query), progress), part);
}

void vtkIndexedContour::Finish(Ranks& ranks, const Query& query, QueryResult& result)
{
  if (this->GenerateGlobalIds && query.isStreamed)
    throw Error("GenerateGlobalIds needs all pieces at once, one on each rank, and not one after "
                "the other.");
  joinPieces(ranks,
             {this->GenerateGlobalIds, query.piece.ghostLevels, this->DropDegenerateTriangles},
             result);
  if (const auto request = std::exchange(this->View->toMark, std::nullopt);
      request && ranks.isFirst())
    addRangeMarkers(*request, result);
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

bool vtkIndexedContour::HasOwnCamera() const
{
  return !std::ranges::equal(this->CameraPosition, this->CameraFocalPoint);
}

Camera vtkIndexedContour::OwnCamera() const
{
  constexpr int largestSide = 1 << 15;
  const auto [width, height] = this->ViewSize;
  if (std::min(width, height) < 1 || std::max(width, height) > largestSide)
    throw Error("ViewSize must be a width and a height of 1 to 32768 pixels.");
  if (this->CameraParallelProjection ? !(this->CameraParallelScale > 0)
                                     : !(this->CameraViewAngle > 0 && this->CameraViewAngle < 180))
    throw Error("CameraViewAngle must lie between 0 and 180, and CameraParallelScale above 0.");
  const vtkNew<vtkCamera> camera;
  camera->SetPosition(this->CameraPosition);
  camera->SetFocalPoint(this->CameraFocalPoint);
  camera->SetViewUp(this->CameraViewUp);
  camera->SetViewAngle(this->CameraViewAngle);
  camera->SetParallelProjection(this->CameraParallelProjection ? 1 : 0);
  camera->SetParallelScale(this->CameraParallelScale);
  const Camera result = cameraOf(camera, width, height, nullptr);
  if (!viewOf(result, {}) || std::ranges::count(this->CameraViewUp, 0) == 3)
    throw Error("CameraViewUp must point across the line from CameraPosition to CameraFocalPoint.");
  return result;
}

bool vtkIndexedContour::Look()
{
  Following& view = this->Current();
  const std::optional<Camera> camera = this->HasOwnCamera() ? this->OwnCamera()
                                       : view.usage != ViewUsage::NotShown
                                           ? std::optional(view.camera)
                                           : std::nullopt;
  return view.culling.setCamera(camera, view.usage == ViewUsage::Translucent
                                            ? isoindex::Occlusion::None
                                            : static_cast<isoindex::Occlusion>(this->Occlusion));
}

QueryResult vtkIndexedContour::QueryIndex(Ranks& ranks, const std::shared_ptr<OpenIndex>& index,
                                          std::size_t step, const Query& query)
{
  Following& view = this->Current();
  const bool follows = !this->HasOwnCamera();
  if (this->ViewDependent && follows && view.usage == ViewUsage::Unknown && ranks.isFirst())
    vtkWarningMacro("ViewDependent has no camera, so the surface is whole. Load the plugin in the "
                    "client as well, or set CameraPosition and CameraFocalPoint.");
  if (!this->ViewDependent ||
      (follows && (view.usage == ViewUsage::Unknown || view.usage == ViewUsage::Whole)))
  {
    view.culling.reset();
    return this->Superclass::QueryIndex(ranks, index, step, query);
  }
  this->Look();
  const ViewRequest request{index, step, query, this->Settings(query),
                            static_cast<std::size_t>(this->BatchSize)};
  const bool progressive = !std::exchange(view.failed, false) && follows && view.progressive;
  if (follows)
    view.toMark = request;
  return view.culling.run(ranks, request, progressive, progressOf(this));
}

void vtkIndexedContour::PrepareToFollow(const double camera[36])
{
  CameraNumbers numbers{};
  std::copy_n(camera, numbers.size(), numbers.begin());
  this->View->camera = std::bit_cast<Camera>(numbers);
}

int vtkIndexedContour::Follow(int usage, bool progressive)
{
  Following& view = this->Current();
  const auto hasCamera = [](ViewUsage one)
  { return one == ViewUsage::Translucent || one == ViewUsage::Opaque; };
  const ViewUsage before = std::exchange(view.usage, static_cast<ViewUsage>(usage));
  view.progressive = progressive;

  bool changed = before != view.usage;
  if (!this->HasOwnCamera() && hasCamera(before) && hasCamera(view.usage))
  {
    // While a progressive surface has something to show, that stays until `Advance` has more.
    const bool moved = this->Look();
    changed =
        progressive ? moved && !view.culling.showsAnything() : moved || !view.culling.isFinished();
  }
  return this->Answer(changed);
}

int vtkIndexedContour::Advance()
{
  Following& view = this->Current();
  bool changed = true;
  const auto step = [&] { changed = view.culling.advance(); };
  if (errorMessageOf("", [&] { tbb::task_arena(this->ThreadCount()).execute(step); }))
  {
    view.culling.reset();
    view.failed = true;
  }
  return this->Answer(changed);
}

int vtkIndexedContour::Answer(bool changed)
{
  // The filter must execute on all ranks or on none.
  Ranks ranks = allRanks();
  if (!ranks.any(changed))
    return static_cast<int>(ranks.any(!this->View->culling.isFinished()) ? ViewStatus::Unfinished
                                                                         : ViewStatus::Finished);
  this->Superclass::Modified();
  return static_cast<int>(ViewStatus::Changed);
}
