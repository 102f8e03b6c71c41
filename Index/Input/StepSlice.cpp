#include "Index/Input/StepSlice.h"

#include "Index/Store/Error.h"

#include <algorithm>
#include <charconv>
#include <optional>

namespace isoindex
{
namespace
{

std::vector<std::optional<std::int64_t>> numbersOfSlice(const std::string& slice)
{
  std::string text = slice + ':';
  std::erase(text, ' ');
  std::vector<std::optional<std::int64_t>> numbers;
  for (const char* next = text.data(); *next != '\0';)
  {
    int number = 0;
    const auto [end, error] = std::from_chars(next, text.data() + text.size(), number);
    if (*end != ':' || error == std::errc::result_out_of_range || numbers.size() == 3 ||
        (numbers.size() == 2 && end != next && number == 0))
      throw Error("Steps is \"" + slice + "\", and must be START:STOP:STRIDE, such as 0:100:10.");
    numbers.push_back(end != next ? std::optional<std::int64_t>(number) : std::nullopt);
    next = end + 1;
  }
  return numbers;
}

} // namespace

std::vector<std::size_t> stepsOfSlice(const std::string& slice, std::size_t count)
{
  std::vector<std::optional<std::int64_t>> numbers = numbersOfSlice(slice);
  if (const std::optional<std::int64_t> only = numbers[0]; numbers.size() == 1 && only)
    numbers.push_back(*only == -1 ? std::nullopt : std::optional(*only + 1));
  numbers.resize(3);

  const auto size = static_cast<std::int64_t>(count);
  const std::int64_t stride = numbers[2].value_or(1);
  const std::int64_t least = stride > 0 ? 0 : -1;
  const std::int64_t most = least + size;
  const auto place = [&](const std::optional<std::int64_t>& given, bool isLow)
  {
    return given ? std::clamp(*given + (*given < 0 ? size : 0), least, most) : isLow ? least : most;
  };
  std::vector<std::size_t> steps;
  for (std::int64_t step = place(numbers[0], stride > 0), stop = place(numbers[1], stride < 0);
       stride > 0 ? step < stop : step > stop; step += stride)
    steps.push_back(step);
  if (steps.empty())
    throw Error("Steps is \"" + slice + "\", which picks none of the " + std::to_string(count) +
                " that its input has.");
  std::ranges::sort(steps);
  return steps;
}

} // namespace isoindex
