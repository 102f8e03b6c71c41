// Chooses the fields that a build takes from its input, and remembers which fields the input had.
#pragma once

#include "Index/Input/Input.h"

#include <set>

namespace isoindex
{

class FieldChoice
{
public:
  /// A name in `Settings::fields` matches point and cell fields alike, or else a component or a
  /// magnitude. The velocity of derived fields is chosen too, although it may not be stored.
  explicit FieldChoice(const Settings& settings);

  /// Without a list of fields, take only the velocity instead of all.
  void takeOnlyVelocity() { takesAll_ = false; }

  std::vector<FieldInput> choose(const std::vector<Field>& offered);

  /// Records fields that were chosen, possibly on another rank.
  void note(const std::vector<FieldInput>& chosen);

  /// Throws Error unless there were fields, and all required ones among them.
  void requireSeen() const;

private:
  bool takesAll_;
  std::optional<std::vector<std::string>> velocity_; ///< Set if fields are derived.
  std::set<std::string> required_;
  std::set<std::string> taken_; ///< The required names and the optional ones.
  std::set<std::string> offered_;
  std::set<std::string> found_;
};

} // namespace isoindex
