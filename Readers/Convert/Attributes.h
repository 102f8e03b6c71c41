// A dataset's strings, field data and array roles. The kernels handle only numbers, so these are
// restored on their output.
#pragma once

#include "Index/Store/Field.h"
#include "Kernels/Parallel/Ranks.h"

#include <span>
#include <unordered_map>

class vtkDataSet;
class vtkFieldData;

namespace isoindex
{

/// Finds strings by their `codeOfText`.
class TextDictionary
{
public:
  TextDictionary() = default;
  explicit TextDictionary(std::span<const std::string> texts);

  /// Adds the field's strings, if it is a text field.
  void add(vtkDataSet* data, const Field& field);
  void add(const std::string& text);

  /// Collective. Afterwards each rank has the strings of all.
  void share(Ranks& ranks);

  /// Empty for an unknown code.
  std::string find(std::uint64_t code) const;

  std::vector<std::string> sorted() const;

private:
  std::unordered_map<std::uint64_t, std::string> byCode_;
};

/// Converts field data, and adds its strings to `texts`.
FieldData fieldDataOf(vtkFieldData* arrays, TextDictionary& texts);
void addFieldData(const FieldData& arrays, const TextDictionary& texts, vtkFieldData* out);

/// Restores the output's arrays from the input fields of the same names. Codes become strings
/// again, interpolated colours become bytes, and each role is restored unless another array has it.
void restoreAttributes(std::span<const Field> fields, const TextDictionary& texts,
                       vtkDataSet* output);

} // namespace isoindex
