// A query on an index: search, fetch in file order, kernel.
#include "Filters/Contour.h"

#include "Filters/ActiveMetaCells.h"
#include "Filters/KernelToVtk.h"
#include "Kernels/Grid/Numbering.h"
#include "Readers/ImageArrays.h"
#include "Readers/OpenIndex.h"
#include "Readers/Outline.h"

#include <vtkImageData.h>
#include <vtkNew.h>
#include <vtkPointData.h>

#include <numeric>

namespace isoindex
{
namespace
{

const StepField& contouredField(const Store& store, std::size_t step, const std::string& name)
{
  const StepField* stored = store.manifest().findField(step, name);
  if (stored == nullptr)
    throw Error(store.directory().string() + " has no point field \"" + name + "\" at step " +
                std::to_string(step) + ".");
  if (stored->channels.size() > 1)
    throw Error(store.directory().string() + ": \"" + name + "\" has " +
                std::to_string(stored->channels.size()) +
                " components. To contour one, or the magnitude, make it a field with Calculator "
                "before saving the index.");
  return *stored;
}

/// The fields that a request reads, the contoured one first.
struct Selection
{
  Selection(const Manifest& manifest, const Step& step, const StepField& contoured,
            const ContourRequest& request)
  {
    add(manifest, contoured);
    for (const StepField& stored : step.fields)
      if (request.carries(manifest.fields[stored.field].name))
        add(manifest, stored);
  }

  void add(const Manifest& manifest, const StepField& stored)
  {
    fields.push_back(manifest.fields[stored.field]);
    std::ranges::copy(channelsOf(manifest, stored), std::back_inserter(channels));
    bytesPerSample += byteSize(fields.back().type) * fields.back().components;
  }

  std::vector<Field> fields;
  std::vector<ChannelToFetch> channels;
  std::size_t bytesPerSample = 0;
};

void pasteChannel(const GridView& source, const Box& corners, const GridView& target)
{
  withScalarType(source.type,
                 [&]<typename T>(T)
                 {
                   forEachIndex(corners, [&](const Index3& index)
                                { *const_cast<T*>(target.at<T>(index)) = *source.at<T>(index); });
                 });
}

/// The kernels need a volume, so a flat image is read whole and goes to VTK.
ContourReport contourFlatImage(Fetch& fetch, const Grid& grid, const Selection& selection,
                               const ContourRequest& request, vtkPolyData* output)
{
  const vtkNew<vtkImageData> image;
  shapeImage(grid.image, image);
  ImageArrays arrays(image, grid.image.first);
  std::vector<GridView> targets;
  for (const Field& field : selection.fields)
  {
    const auto array = vtk::TakeSmartPointer(vtkDataArray::CreateDataArray(vtkTypeOf(field.type)));
    array->SetName(field.name.c_str());
    array->SetNumberOfComponents(field.components);
    if (!array->Allocate(image->GetNumberOfPoints() * field.components))
      throw std::bad_alloc();
    array->SetNumberOfTuples(image->GetNumberOfPoints());
    image->GetPointData()->AddArray(array);
    std::ranges::copy(arrays.viewsOf(array), std::back_inserter(targets));
  }
  constexpr std::size_t perRead = 256;
  for (std::size_t first = 0; first < fetch.size(); first += perRead)
  {
    const FetchedRange range = fetch.read(first, std::min(first + perRead, fetch.size()));
    for (const FetchedMetaCell& metaCell : range.metaCells)
      for (std::size_t channel = 0; channel < targets.size(); ++channel)
        pasteChannel(metaCell.channels[channel], grid.bricks().corners(metaCell.place.position),
                     targets[channel]);
  }
  return contourWithVtk(image, request, output);
}

std::vector<MetaCellId> unionOf(std::span<const std::vector<MetaCellId>> lists)
{
  std::vector<MetaCellId> all;
  for (const std::vector<MetaCellId>& list : lists)
  {
    std::vector<MetaCellId> merged;
    merged.reserve(all.size() + list.size());
    std::ranges::set_union(all, list, std::back_inserter(merged));
    all = std::move(merged);
  }
  return all;
}

} // namespace

ContourReport contourIndex(OpenIndex& index, std::size_t step, const ContourRequest& request,
                           vtkPolyData* output)
{
  Store& store = index.store;
  const Step& record = store.manifest().steps[step];
  const Grid& grid = store.manifest().grids[record.grid];
  const StepField& contoured = contouredField(store, step, request.field);
  Selection selection(store.manifest(), record, contoured, request);

  std::vector<std::vector<MetaCellId>> activeByIsovalue;
  std::uint64_t searchBytes = 0;
  for (const double isovalue : request.isovalues)
  {
    SearchResult found = index.search->find({contoured.field, 0, step, isovalue});
    searchBytes += found.bytesRead;
    activeByIsovalue.push_back(std::move(found.metaCells));
  }
  std::vector<MetaCellId> ids = unionOf(activeByIsovalue);
  const std::size_t activeCount = ids.size();

  if (!grid.image.isVolume())
  {
    ids.resize(grid.metaCellCount());
    std::iota(ids.begin(), ids.end(), 0);
  }
  if (record.hidden)
    selection.channels.push_back(hiddenCellsChannel(*record.hidden));
  Fetch fetch(store, step, selection.channels, ids);

  ContourReport report{index.search->name(), true};
  if (grid.image.isVolume())
  {
    ActiveMetaCells source(fetch, grid.bricks(), selection.bytesPerSample,
                           record.hidden.has_value(), activeByIsovalue);
    store.reading(request.field, step,
                  [&]
                  {
                    try
                    {
                      contourBricksInto(output, source, grid.image, selection.fields.front().type,
                                        {selection.fields.begin() + 1, selection.fields.end()},
                                        request);
                    }
                    catch (const SeamMismatch& mismatch)
                    {
                      throw Damage(mismatch.what());
                    }
                  });
  }
  else
  {
    report = contourFlatImage(fetch, grid, selection, request, output);
  }
  report.metaCellsTotal = grid.metaCellCount();
  report.metaCellsActive = activeCount;
  report.metaCellsRead = fetch.metaCellsRead();
  report.bytesRead = searchBytes + fetch.bytesRead();
  return report;
}

} // namespace isoindex
