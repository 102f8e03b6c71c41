// What a dataset has beside numbers at its points and cells: strings, field data and the roles of
// its arrays. The kernels know none of these, so they are put back on their output.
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

  /// Adds the strings of the data's field, if that is one of text.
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

/// Its strings are added to `texts`.
FieldData fieldDataOf(vtkFieldData* arrays, TextDictionary& texts);
void addFieldData(const FieldData& arrays, const TextDictionary& texts, vtkFieldData* out);

/// Gives the output's arrays what the fields of their names had: strings for codes, bytes for
/// interpolated colours, and each role that no other array of the output has.
void restoreAttributes(std::span<const Field> fields, const TextDictionary& texts,
                       vtkDataSet* output);

} // namespace isoindex
