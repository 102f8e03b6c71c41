#include "Index/Store/JsonText.h"

#include "Index/Store/Error.h"

#include <xxhash.h>

#include <iomanip>
#include <map>
#include <sstream>

namespace isoindex
{
namespace
{

constexpr int deepestNesting = 16;

/// The parser keeps its own stack, but copying and hashing a value recurse.
void checkNesting(std::string_view text)
{
  int depth = 0;
  bool inString = false;
  for (std::size_t i = 0; i < text.size(); ++i)
  {
    const char c = text[i];
    if (c == '"')
      inString = !inString;
    else if (inString)
      i += c == '\\' ? 1 : 0;
    else if ((c == '[' || c == '{') && ++depth > deepestNesting)
      throw CorruptData("it nests too deeply");
    else if (c == ']' || c == '}')
      --depth;
  }
}

void appendNumber(char kind, double number, std::string& out)
{
  number += 0.0; // -0 becomes 0
  out += kind;
  out.append(reinterpret_cast<const char*>(&number), sizeof(number));
}

void appendText(const std::string& text, std::string& out)
{
  appendNumber('s', static_cast<double>(text.size()), out);
  out += text;
}

void appendCanonical(const Json& value, std::string& out)
{
  if (value.is_object())
  {
    appendNumber('o', static_cast<double>(value.size()), out);
    std::map<std::string, const Json*> members;
    for (auto member = value.begin(); member != value.end(); ++member)
      members.emplace(member.key(), &member.value());
    for (const auto& [key, member] : members)
    {
      appendText(key, out);
      appendCanonical(*member, out);
    }
  }
  else if (value.is_array())
  {
    appendNumber('a', static_cast<double>(value.size()), out);
    for (const Json& element : value)
      appendCanonical(element, out);
  }
  else if (value.is_string())
    appendText(value.get_ref<const std::string&>(), out);
  else if (value.is_number())
    appendNumber('n', value.get<double>(), out);
  else
    out += value.dump();
}

} // namespace

Json parseJson(std::string_view text)
{
  checkNesting(text);
  Json value = Json::parse(text, nullptr, false);
  if (value.is_discarded())
    throw CorruptData("it is not valid JSON");
  return value;
}

std::string contentChecksum(const Json& value)
{
  std::string canonical;
  appendCanonical(value, canonical);
  std::ostringstream digits;
  digits.imbue(std::locale::classic());
  digits << std::hex << std::setfill('0') << std::setw(16)
         << XXH3_64bits(canonical.data(), canonical.size());
  return digits.str();
}

std::string printByLine(const Json& object)
{
  std::string text;
  for (auto member = object.begin(); member != object.end(); ++member)
  {
    text += (text.empty() ? "{\n  " : ",\n  ") + Json(member.key()).dump() + ": ";
    if (!member->is_array() || member->empty())
    {
      text += member->dump();
      continue;
    }
    for (const Json& element : *member)
      text += (&element == &member->front() ? "[\n    " : ",\n    ") + element.dump();
    text += "\n  ]";
  }
  return text + "\n}\n";
}

Json textToJson(const std::string& text)
{
  Json value = text;
  using Handler = Json::error_handler_t;
  if (value.dump(-1, ' ', false, Handler::ignore) == value.dump(-1, ' ', false, Handler::replace))
    return value;
  return std::vector<std::uint8_t>(text.begin(), text.end());
}

std::string textFromJson(const Json& value)
{
  if (value.is_string())
    return value.get<std::string>();
  std::string text;
  for (const double byte : value.get<std::vector<double>>())
  {
    if (!(byte >= 0 && byte < 256))
      throw CorruptData("a name is not valid");
    text.push_back(static_cast<char>(static_cast<int>(byte)));
  }
  return text;
}

} // namespace isoindex
