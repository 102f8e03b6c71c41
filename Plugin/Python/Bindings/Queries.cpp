// The full scan, and the queries of an index. A request is an object with the attributes named
// here.
#include "Kernels/Core/OutputBuffer.h"
#include "Plugin/Python/Bindings/Conversions.h"

namespace isoindex::python
{

namespace
{

template <typename Request>
Request commonRequest(nb::handle given, Unlocked& unlocked)
{
  Request request;
  take(given, "step", request.step);
  take(given, "threads", request.threads);
  request.progress = unlocked.progress(nb::object(given.attr("progress")));
  return request;
}

ContourRequest contourRequest(nb::handle given, Unlocked& unlocked)
{
  auto request = commonRequest<ContourRequest>(given, unlocked);
  take(given, "field", request.field);
  take(given, "isovalues", request.isovalues);
  take(given, "cells", request.association);
  take(given, "normals", request.normals);
  take(given, "gradients", request.gradients);
  take(given, "fields", request.carriedFields);
  take(given, "region", request.region);
  take(given, "stride", request.stride);
  take(given, "double", request.doublePoints);
  take(given, "drop_degenerate", request.dropsDegenerate);
  take(given, "global_ids", request.globalIds);
  take(given, "piece", request.piece);
  take(given, "pieces", request.pieceCount);
  return request;
}

nb::tuple statisticsFor(const QueryStatistics& statistics)
{
  return nb::make_tuple(statistics.metaCellsTotal, statistics.metaCellsActive,
                        statistics.bytesRead);
}

nb::tuple surfaceFor(const Isosurface& surface)
{
  const auto array = [&](const Array& values) { return arrayFor(values, surface); };
  return nb::make_tuple(array(surface.points()), array({surface.triangles(), 3}),
                        array({surface.lines(), 2}), array({surface.vertices(), 1}),
                        array({surface.normals(), 3}), array({surface.gradients(), 3}),
                        fieldsFor(surface.fields(), surface), statisticsFor(surface.statistics()));
}

/// Each field is a name and a contiguous array with a row for each point.
nb::tuple scanImage(nb::handle image, nb::handle fields, nb::handle given)
{
  ImageGrid grid;
  take(image, "shape", grid.dimensions);
  take(image, "origin", grid.origin);
  take(image, "spacing", grid.spacing);
  take(image, "direction", grid.direction);
  Dataset data{grid};
  std::vector<NumPyArray> arrays;
  for (const nb::handle field : fields)
  {
    const NumPyArray& array = arrays.emplace_back(
        nb::cast<nb::ndarray<nb::ro, nb::device::cpu, nb::c_contig, nb::ndim<2>>>(field[1], false));
    data.fields.push_back(
        {textOf(field[0]),
         {typeOf(array), array.data(), array.size(), static_cast<int>(array.shape(1))}});
  }
  // As in ParaView, the memory of a freed surface serves the next, which saves its page faults.
  static const OutputBuffer::Recycling recycling;
  Unlocked unlocked;
  const ContourRequest request = contourRequest(given, unlocked);
  return surfaceFor(unlocked.run([&] { return contour(data, request); }));
}

/// The name of a class of isoindex.grids, and its constructor's arguments.
struct GridForPython
{
  nb::tuple operator()(const ImageGrid& grid) const
  {
    std::array origin = grid.origin;
    for (std::size_t place = 0; place < grid.direction.size(); ++place)
      origin[place / 3] += grid.direction[place] * grid.spacing[place % 3] *
                           static_cast<double>(grid.first[place % 3]);
    return nb::make_tuple("Image", grid.dimensions, origin, grid.spacing, grid.direction);
  }

  nb::tuple operator()(const RectilinearGrid& grid) const
  {
    return nb::make_tuple("Rectilinear", grid.axes);
  }

  nb::tuple operator()(const CurvilinearGrid& grid) const
  {
    return nb::make_tuple("Curvilinear", grid.dimensions, arrayFor(grid.points, owner));
  }

  nb::tuple operator()(const UnstructuredMesh& mesh) const
  {
    return nb::make_tuple("Mesh", arrayFor(mesh.points, owner), arrayFor(mesh.cellTypes, owner),
                          arrayFor(mesh.connectivity, owner));
  }

  std::shared_ptr<const void> owner;
};

nb::list readBlocks(const Index& index, nb::handle given)
{
  Unlocked unlocked;
  auto request = commonRequest<ReadRequest>(given, unlocked);
  take(given, "fields", request.fields);
  take(given, "region", request.region);
  take(given, "stride", request.stride);
  const StoredData data = unlocked.run([&] { return index.read(request); });
  nb::list blocks;
  for (const Dataset& block : data.blocks)
    blocks.append(nb::make_tuple(std::visit(GridForPython{data.storage}, block.grid),
                                 fieldsFor(block.fields, data.storage)));
  return blocks;
}

nb::tuple contourIndex(const Index& index, nb::handle given)
{
  Unlocked unlocked;
  const ContourRequest request = contourRequest(given, unlocked);
  return surfaceFor(unlocked.run([&] { return index.contour(request); }));
}

nb::tuple sliceIndex(const Index& index, nb::handle given, std::array<double, 3> origin,
                     std::array<double, 3> normal)
{
  Unlocked unlocked;
  auto request = commonRequest<SliceRequest>(given, unlocked);
  request.origin = origin;
  request.normal = normal;
  take(given, "isovalues", request.offsets);
  take(given, "fields", request.carriedFields);
  return surfaceFor(unlocked.run([&] { return index.slice(request); }));
}

nb::list describeFields(const Index& index, std::size_t step)
{
  nb::list fields;
  for (const FieldInfo& field : index.fields(step))
    fields.append(nb::make_tuple(strOf(field.name), field.association == Association::Cells,
                                 arrayFor({field.type, nullptr, 0}, 0).attr("dtype"),
                                 field.components, field.range));
  return fields;
}

} // namespace

void addQueries(nb::module_& module)
{
  module.def("contour", scanImage);
  nb::class_<Index>(module, "Index")
      .def("__init__", [](Index* index, nb::handle path, std::size_t cacheBytes)
           { new (index) Index(textOf(path), cacheBytes); })
      .def("step_count", &Index::stepCount)
      .def("times", &Index::times)
      .def("step_at", &Index::stepAt)
      .def("fields", describeFields)
      .def("contour", contourIndex)
      .def("slice", sliceIndex)
      .def("read", readBlocks);
}

} // namespace isoindex::python
