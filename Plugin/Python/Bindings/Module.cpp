// isoindex._core. The Python modules beside it check the arguments and give the public interface.
#include "Plugin/Python/Bindings/Conversions.h"

// NOLINTNEXTLINE(performance-unnecessary-value-param,modernize-avoid-c-arrays)
NB_MODULE(_core, module)
{
  using namespace isoindex::python;
  nb::set_leak_warnings(false);
  module.attr("version") = ISOINDEX_VERSION;

  PyObject* const error = PyErr_NewExceptionWithDoc(
      "isoindex.Error", "Bad input, a damaged index or a failure of the file system.",
      PyExc_RuntimeError, nullptr);
  module.attr("Error") = nb::handle(error);
  nb::register_exception_translator(
      [](const std::exception_ptr& thrown, void* type)
      {
        try
        {
          std::rethrow_exception(thrown);
        }
        catch (const isoindex::Error& cause)
        {
          PyErr_SetObject(static_cast<PyObject*>(type), strOf(cause.what()).ptr());
        }
      },
      error);

  addQueries(module);
  addWriting(module);
  addInspection(module);
}
