// A 128-bit hash, for telling whether two long byte sequences are equal.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string_view>

struct XXH3_state_s;

namespace isoindex
{

using Fingerprint = std::array<std::uint64_t, 2>;

class Fingerprinter
{
public:
  Fingerprinter();

  void add(const void* bytes, std::size_t size);
  void add(std::int64_t number) { add(&number, sizeof(number)); }

  Fingerprint result() const;

private:
  std::shared_ptr<XXH3_state_s> state_;
};

/// The number that stands for a string in a field of text.
std::uint64_t codeOfText(std::string_view text);

} // namespace isoindex
