// The writer, which reads its input from Python a box at a time.
#include "Plugin/Python/Bindings/Conversions.h"

#include <isoindex/series.h>

namespace isoindex::python
{

namespace
{

/// An owner that may be released on a thread without the GIL.
template <typename T>
std::shared_ptr<T> heldWithGil(T object)
{
  return {new T(std::move(object)), [](T* held)
          {
            const nb::gil_scoped_acquire acquired;
            delete held;
          }};
}

class PythonWriter
{
public:
  PythonWriter(nb::handle path, nb::handle given) : observer_(given.attr("progress"))
  {
    WriterOptions options;
    take(given, "append", options.append);
    take(given, "add_fields", options.addFields);
    take(given, "structure", options.structure);
    take(given, "compression", options.compression);
    take(given, "meta_cell_size", options.metaCellSize);
    take(given, "memory_bytes", options.memoryLimit);
    take(given, "threads", options.threads);
    take(given, "fields", options.fields);
    take(given, "derive", options.derive);
    take(given, "velocity", options.velocity);
    take(given, "fill_values", options.fillValues);
    take(given, "collapse_threshold", options.collapseThreshold);
    take(given, "subdivision_threshold", options.subdivisionThreshold);
    take(given, "shows_next_step", options.showsNextStep);
    take(given, "welds_blocks", options.weldsBlocks);
    options.progress = unlocked_.progress(observer_);
    run([&, path = textOf(path)] { writer_.emplace(path, options); });
  }

  void addStep(nb::handle blocks, std::optional<double> time)
  {
    run([&, step = blocksOf(blocks)] { writer().addStreamedStep(step, time); });
  }

  void addSeries(std::vector<std::optional<double>> times, nb::handle step, nb::handle files,
                 nb::handle slice)
  {
    const std::vector<std::string> names = textsOf(files);
    const auto blocksAt = [&](std::size_t number)
    { return unlocked_.callBack([&] { return blocksOf(step(number)); }); };
    const Series series{std::move(times), blocksAt, {names.begin(), names.end()}};
    run([&, steps = textOf(slice)] { writer().addSeries(series, steps); });
  }

  void addIndex(nb::handle path, nb::handle slice)
  {
    run([&, index = textOf(path), steps = textOf(slice)] { writer().addSteps(index, steps); });
  }

  void commit()
  {
    run([&] { writer().commit(); });
  }

  void close()
  {
    run([&] { writer_.reset(); });
  }

  std::vector<double> times()
  {
    std::vector<double> all;
    run([&] { all = writer().times(); });
    return all;
  }

private:
  Writer& writer()
  {
    if (!writer_)
      throw Error("The writer is closed.");
    return *writer_;
  }

  template <typename Function>
  void run(const Function& function)
  {
    if (isBusy_.exchange(true))
      throw Error("The writer is in use by another call.");
    const std::shared_ptr<void> done(nullptr, [this](void*) { isBusy_ = false; });
    unlocked_.run(function);
  }

  /// `read` returns an array with the axes x, y, z and component, and the type of `sample`.
  StreamedField fieldOf(nb::handle given)
  {
    StreamedField field;
    take(given, "name", field.name);
    take(given, "components", field.components);
    take(given, "cells", field.association);
    take(given, "is_active", field.isActive);
    field.type = typeOf(nb::cast<NumPyArray>(given.attr("sample"), false));
    field.read = [this, read = heldWithGil(nb::object(given.attr("read")))](
                     std::array<std::int64_t, 3> first, std::array<std::int64_t, 3> end)
    {
      return unlocked_.callBack(
          [&]
          {
            const auto box = heldWithGil(nb::cast<NumPyArray>((*read)(first, end), false));
            return StridedValues{
                box->data(), {box->stride(0), box->stride(1), box->stride(2), box->stride(3)}, box};
          });
    };
    return field;
  }

  std::vector<StreamedBlock> blocksOf(nb::handle given)
  {
    std::vector<StreamedBlock> blocks;
    for (const nb::handle own : given)
    {
      StreamedBlock& block = blocks.emplace_back();
      take(own, "name", block.name);
      for (const nb::handle field : nb::object(own.attr("fields")))
        block.fields.push_back(fieldOf(field));

      const nb::object grid = own.attr("grid");
      if (const nb::object points = own.attr("points"); !points.is_none())
      {
        auto& curved = block.grid.emplace<StreamedCurvilinearGrid>(
            StreamedCurvilinearGrid{{}, fieldOf(points)});
        take(grid, "shape", curved.dimensions);
      }
      else if (nb::hasattr(grid, "axes"))
      {
        take(grid, "axes", block.grid.emplace<RectilinearGrid>().axes);
      }
      else
      {
        auto& image = std::get<ImageGrid>(block.grid);
        take(grid, "shape", image.dimensions);
        take(grid, "origin", image.origin);
        take(grid, "spacing", image.spacing);
        take(grid, "direction", image.direction);
      }
    }
    return blocks;
  }

  nb::object observer_;
  Unlocked unlocked_;
  std::atomic<bool> isBusy_ = false;
  std::optional<Writer> writer_;
};

} // namespace

void addWriting(nb::module_& module)
{
  nb::class_<PythonWriter>(module, "Writer")
      .def(nb::init<nb::handle, nb::handle>())
      .def("add_step", &PythonWriter::addStep, nb::arg("blocks"), nb::arg("time").none())
      .def("add_series", &PythonWriter::addSeries)
      .def("add_index", &PythonWriter::addIndex)
      .def("commit", &PythonWriter::commit)
      .def("close", &PythonWriter::close)
      .def("times", &PythonWriter::times);
}

} // namespace isoindex::python
