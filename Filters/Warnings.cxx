#include "Filters/Warnings.h"

#include "Index/Query/Common/ScalarChoice.h"
#include "Readers/Convert/Fields.h"

#include <vtkCompositeDataSet.h>
#include <vtkDataSet.h>
#include <vtkDataSetAttributes.h>

#include <sstream>

namespace isoindex
{
namespace
{

std::string textOfNumber(double number)
{
  std::ostringstream text;
  text.precision(9);
  text << number;
  return text.str();
}

ValueRange rangeOfScalar(vtkDataSet* data, const Query& query)
{
  const std::vector<Field> fields = fieldsOf(data);
  const std::optional<ChosenScalar> chosen = chooseScalar(query, fields);
  if (!chosen)
    return {};
  const Field& field = fields[chosen->field];
  vtkDataArray* array =
      data->GetAttributes(field.atCells() ? vtkDataObject::CELL : vtkDataObject::POINT)
          ->GetArray(field.name.c_str());
  std::array<double, 2> ends{};
  array->GetFiniteRange(ends.data(), chosen->component < field.components ? chosen->component : -1);
  return {ends[0], ends[1]};
}

ValueRange rangeOfScalar(const Store& index, std::size_t step, const Query& query)
{
  ValueRange range;
  for (const auto content = index.step(step); const Part& part : content->parts)
    if (const std::optional<ChosenScalar> chosen =
            chooseScalar(query, index.manifest().fieldsOf(part)))
      range.include(part.fields[chosen->field].channels[chosen->component].range);
  return range;
}

Warning isovaluesOutOfRange(Ranks& ranks, vtkDataObject* input, const Store* index,
                            std::size_t step, const Query& query)
{
  ValueRange range = index != nullptr ? rangeOfScalar(*index, step, query) : ValueRange();
  if (index == nullptr)
    for (vtkDataSet* data : vtkCompositeDataSet::GetDataSets(input))
      range.include(rangeOfScalar(data, query));
  for (const ValueRange& other : ranks.allOf(range))
    range.include(other);

  std::string outside;
  int count = 0;
  for (const double isovalue : query.isovalues.value_or(std::vector<double>()))
    if (!range.isEmpty() && !range.meets({isovalue, isovalue}))
      outside += (count++ > 0 ? ", " : "") + textOfNumber(isovalue);
  if (count == 0)
    return {};
  return {(count > 1 ? "The isovalues " + outside + " are" : "The isovalue " + outside + " is") +
              " outside the range of \"" + query.field + "\"",
          ", which is " + textOfNumber(range.low) + " to " + textOfNumber(range.high) + "."};
}

Warning unknownCarriedFields(Ranks& ranks, vtkDataObject* input, const Query& query)
{
  if (!query.carriesFields || query.carriedFields.empty())
    return {};
  std::vector<Field> fields;
  for (vtkDataSet* data : vtkCompositeDataSet::GetDataSets(input))
    std::ranges::move(fieldsOf(data), std::back_inserter(fields));
  std::vector<std::string> unknown;
  for (const std::string& name : query.carriedFields)
    if (!ranks.any(
            std::ranges::any_of(fields, [&](const Field& field) { return isNameOf(field, name); })))
      unknown.push_back(name);
  return unknown.empty() ? Warning()
                         : Warning{(query.takesData ? "Fields names " : "CarriedFields names ") +
                                       quoted(unknown),
                                   ", which the input does not have."};
}

} // namespace

std::vector<Warning> warningsFor(Ranks& ranks, const Query& query, vtkDataObject* input,
                                 const Store* index, std::size_t step, vtkDataObject* output)
{
  std::vector warnings{unknownCarriedFields(ranks, input, query)};
  // The range of data in memory takes another pass, so it is found only to explain an empty result.
  const auto isEmpty = [&]
  { return !query.isStreamed && !ranks.any(output->GetNumberOfElements(vtkDataObject::CELL) > 0); };
  if (query.hasField() && query.isovalues && (index != nullptr || isEmpty()))
    warnings.push_back(isovaluesOutOfRange(ranks, input, index, step, query));
  return warnings;
}

} // namespace isoindex
