// Picks the fields that the writer stores, and remembers what the input had to offer.
#pragma once

#include "Index/Input/Input.h"

#include <set>

namespace isoindex
{

class FieldChoice
{
public:
  /// None stands for all. A name means the fields of the points and of the cells alike, or else a
  /// component or a magnitude.
  explicit FieldChoice(const std::vector<std::string>& wanted);

  std::vector<FieldInput> choose(const std::vector<Field>& offered);

  /// For what was chosen, maybe by another rank.
  void note(const std::vector<FieldInput>& chosen);

  /// Throws Error unless there were fields, and all wanted ones among them.
  void requireSeen() const;

private:
  std::set<std::string> wanted_;
  std::set<std::string> offered_;
  std::set<std::string> found_;
};

} // namespace isoindex
