// Converts text, arrays and errors between Python and the library. It copies no array.
#pragma once

#include "Index/Api/DataTypes.h"

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/vector.h>

#include <chrono>

namespace isoindex::python
{

namespace nb = nanobind;

using NumPyArray = nb::ndarray<nb::ro, nb::device::cpu>;

void addQueries(nb::module_& module);
void addWriting(nb::module_& module);
void addInspection(nb::module_& module);

// Names and paths need not be UTF-8. They go through the file system's encoding, as Python's own
// do.

inline std::string textOf(nb::handle text)
{
  const auto bytes = nb::steal<nb::bytes>(PyUnicode_EncodeFSDefault(text.ptr()));
  if (!bytes.is_valid())
    throw nb::python_error();
  return {bytes.c_str(), bytes.size()};
}

inline nb::str strOf(const std::string& text)
{
  return nb::steal<nb::str>(PyUnicode_DecodeFSDefaultAndSize(text.data(), std::ssize(text)));
}

inline std::vector<std::string> textsOf(nb::handle list)
{
  std::vector<std::string> texts;
  for (const nb::handle text : list)
    texts.push_back(textOf(text));
  return texts;
}

/// Sets `value` from the attribute of that name.
template <typename T>
void take(nb::handle object, const char* name, T& value)
{
  const nb::object given = object.attr(name);
  if constexpr (std::is_same_v<T, std::string>)
    value = textOf(given);
  else if constexpr (std::is_same_v<T, std::vector<std::string>>)
    value = textsOf(given);
  else if constexpr (std::is_same_v<T, std::optional<std::vector<std::string>>>)
    value = given.is_none() ? T() : T(textsOf(given));
  else if constexpr (std::is_same_v<T, Association>)
    value = nb::cast<bool>(given) ? Association::Cells : Association::Points;
  else if constexpr (std::is_enum_v<T>)
    value = static_cast<T>(nb::cast<int>(given));
  else
    value = nb::cast<T>(given);
}

inline nb::dlpack::dtype dtypeOf(DataType type)
{
  return withScalarType(scalarTypeOf(type), []<typename T>(T) { return nb::dtype<T>(); });
}

inline DataType typeOf(const NumPyArray& array)
{
  for (int type = 0; type <= static_cast<int>(DataType::Float64); ++type)
    if (dtypeOf(static_cast<DataType>(type)) == array.dtype())
      return static_cast<DataType>(type);
  throw nb::type_error("The array must hold integers, float32 or float64.");
}

/// A flat NumPy array, or one of tuples, that keeps `owner` alive.
template <typename Owner>
nb::object arrayFor(const Array& array, const Owner& owner)
{
  const nb::capsule capsule(new Owner(owner),
                            [](void* held) noexcept { delete static_cast<Owner*>(held); });
  const auto components = static_cast<std::size_t>(array.components);
  const std::array shape{array.size / components, components};
  static std::uint64_t nothing = 0;
  void* const data = array.size > 0 ? const_cast<void*>(array.data) : &nothing;
  return nb::cast(nb::ndarray<nb::numpy>(data, components > 1 ? 2 : 1, shape.data(), capsule,
                                         nullptr, dtypeOf(array.type)));
}

/// A list of each field's name, whether it is at the cells, and its values.
template <typename Owner>
nb::list fieldsFor(const std::vector<FieldArray>& fields, const Owner& owner)
{
  nb::list list;
  for (const auto& [name, values, association] : fields)
    list.append(
        nb::make_tuple(strOf(name), association == Association::Cells, arrayFor(values, owner)));
  return list;
}

/// Runs the library without the GIL, and lets it call back into Python. An exception from there, or
/// from a signal handler, ends the work and reaches the caller as it was.
class Unlocked
{
public:
  template <typename Function>
  decltype(auto) run(Function&& function)
  {
    try
    {
      const nb::gil_scoped_release released;
      return function();
    }
    catch (...)
    {
      std::rethrow_exception(raised_ ? std::exchange(raised_, nullptr) : std::current_exception());
    }
  }

  template <typename Function>
  decltype(auto) callBack(Function&& function)
  {
    const nb::gil_scoped_acquire acquired;
    try
    {
      return function();
    }
    catch (...)
    {
      raised_ = std::current_exception();
      throw Error("Python raised an exception.");
    }
  }

  /// It checks for signals, and calls `observer` unless that is None. Both objects must outlive it.
  std::function<void(double)> progress(nb::handle observer)
  {
    using Clock = std::chrono::steady_clock;
    // Another thread that holds the GIL keeps it for 5 ms, so asking more often would slow the
    // work.
    static constexpr std::chrono::milliseconds interval(50);
    return [this, observer, next = Clock::now() + interval](double share) mutable
    {
      if (Clock::now() < next)
        return;
      callBack(
          [&]
          {
            if (PyErr_CheckSignals() != 0)
              throw nb::python_error();
            if (!observer.is_none())
              observer(share);
          });
      next = Clock::now() + interval;
    };
  }

private:
  std::exception_ptr raised_;
};

} // namespace isoindex::python
