// Chooses the fields that the writer stores, and remembers which fields the input had.
#pragma once

#include "Index/Input/Input.h"

#include <set>

namespace isoindex
{

class FieldChoice
{
public:
  /// An empty list means all. A name matches point and cell fields alike, or else a component or a
  /// magnitude.
  explicit FieldChoice(const std::vector<std::string>& wanted);

  std::vector<FieldInput> choose(const std::vector<Field>& offered);

  /// Records fields that were chosen, possibly on another rank.
  void note(const std::vector<FieldInput>& chosen);

  /// Throws Error unless there were fields, and all wanted ones among them.
  void requireSeen() const;

private:
  std::set<std::string> wanted_;
  std::set<std::string> offered_;
  std::set<std::string> found_;
};

} // namespace isoindex
