// How the channels of a stored part become the fields of a build's input.
#pragma once

#include "Index/Input/FieldChoice.h"
#include "Index/Store/Fetch.h"
#include "Kernels/Core/Column.h"

namespace isoindex
{

/// The chosen fields of one part, with any new fill values replaced.
class StoredValues
{
public:
  StoredValues(const Store& store, std::size_t step, std::size_t part, FieldChoice& choice,
               std::vector<double> fillValues);

  const std::vector<FieldInput>& fields() const { return fields_; }

  struct Use
  {
    ChannelToFetch channel;
    std::size_t field = 0; ///< An index into `fields`.
    bool isAverage = false;
    bool hasFills = false;
  };

  /// The channels to read: each field's components, and then its averages if it has them.
  const std::vector<Use>& uses() const { return uses_; }

  /// Returns `count` values of a channel as the input has them. The result may point into the
  /// buffer. Throws BadMesh.
  ArrayView convert(const Use& use, const ArrayView& values, std::int64_t count,
                    Column::Buffer& buffer) const;

private:
  std::vector<double> fillValues_;
  std::vector<FieldInput> fields_;
  std::vector<Use> uses_;
};

} // namespace isoindex
