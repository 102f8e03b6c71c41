#include "Index/Build/Mesh/Toff.h"

#include "Index/Build/Mesh/SpooledMesh.h"
#include "Index/Store/Error.h"

#include <charconv>

namespace isoindex
{
namespace
{

using ToffVertex = std::array<double, 4>;
using Tetrahedron = std::array<std::int64_t, 4>;

/// Splits a text file into lines of words, skipping comments and blank lines.
class Lines
{
public:
  explicit Lines(const std::filesystem::path& path)
      : file_(File::openToRead(path)), size_(file_.size())
  {
    refill();
    if (rest_.starts_with("\xef\xbb\xbf"))
      rest_.remove_prefix(3);
    if (rest_.starts_with("\xff\xfe") || rest_.starts_with("\xfe\xff"))
      throw Error(path.string() + ", line 1: the file is in UTF-16. Save it as ASCII or UTF-8.");
  }

  double shareRead() const { return static_cast<double>(read_) / static_cast<double>(size_); }

  /// Returns the next line's words, or none at the end of the file. They are valid until the next
  /// call.
  std::span<const std::string_view> next()
  {
    for (words_.clear(); words_.empty() && (!rest_.empty() || read_ < size_);)
    {
      std::size_t end = rest_.find('\n');
      if (end == std::string_view::npos && read_ < size_)
      {
        refill();
        continue;
      }
      ++line_;
      end = std::min(end, rest_.size());
      split(rest_.substr(0, end));
      rest_.remove_prefix(std::min(end + 1, rest_.size()));
    }
    return words_;
  }

  [[noreturn]] void fail(const std::string& cause) const
  {
    throw Error(file_.path().string() + ", line " +
                std::to_string(std::max<std::uint64_t>(line_, 1)) + ": " + cause + ".");
  }

private:
  static constexpr std::size_t longestLine = 1 << 20;

  void refill()
  {
    if (rest_.size() == longestLine)
    {
      ++line_;
      fail("the line is longer than 1 MiB, so this is not a Toff file");
    }
    buffer_ = std::string(rest_);
    const std::size_t count = std::min<std::uint64_t>(longestLine - buffer_.size(), size_ - read_);
    buffer_.resize(buffer_.size() + count);
    try
    {
      file_.read(read_, std::as_writable_bytes(std::span(buffer_).last(count)));
    }
    catch (const CorruptData&)
    {
      fail("the file shrank while it was read");
    }
    read_ += count;
    rest_ = buffer_;
  }

  void split(std::string_view line)
  {
    const auto isBlank = [](char c) { return c == ' ' || c == '\t' || c == '\r' || c == ','; };
    for (std::size_t at = 0; at < line.size() && line[at] != '#';)
    {
      const std::size_t start = at;
      while (at < line.size() && !isBlank(line[at]) && line[at] != '#')
        ++at;
      if (at > start)
        words_.push_back(line.substr(start, at - start));
      else
        ++at;
    }
  }

  File file_;
  std::uint64_t size_;
  std::uint64_t read_ = 0;
  std::uint64_t line_ = 0;
  std::string buffer_;
  std::string_view rest_;
  std::vector<std::string_view> words_;
};

template <typename T>
bool parse(std::string_view word, T& number)
{
  if (word.size() > 1 && word[0] == '+' && word[1] != '-')
    word.remove_prefix(1);
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), number);
  return error == std::errc() && end == word.data() + word.size();
}

std::string quoted(std::string_view word)
{
  std::string text(word.substr(0, 40));
  std::ranges::replace_if(
      text, [](char c) { return c < ' ' || c > '~'; }, '?');
  return "\"" + text + "\"";
}

double realOf(std::string_view word, const Lines& lines)
{
  double number = 0;
  if (parse(word, number))
    return number;
  // Fortran writes 1.5D+02, and 1.5-102 once the exponent has three digits.
  std::string text(word);
  if (const std::size_t letter = text.find_first_of("dD"); letter != std::string::npos)
    text[letter] = 'e';
  else if (const std::size_t sign = text.find_first_of("+-", 1);
           sign != std::string::npos && text.find('.') < sign)
    text.insert(sign, "e");
  if (!parse(text, number))
    lines.fail(quoted(word) + " is not a number");
  return number;
}

std::int64_t wholeOf(std::string_view word, const Lines& lines)
{
  std::int64_t number = 0;
  if (!parse(word, number))
    lines.fail(quoted(word) + " is not a whole number");
  return number;
}

std::pair<std::int64_t, std::int64_t> readCounts(Lines& lines)
{
  std::span words = lines.next();
  if (!words.empty() && (words[0] == "TOFF" || words[0] == "Toff" || words[0] == "OFF"))
    words = words.size() > 1 ? words.subspan(1) : lines.next();
  if (words.size() != 2)
    lines.fail("a Toff file starts with its numbers of vertices and tetrahedra");
  const std::pair counts(wholeOf(words[0], lines), wholeOf(words[1], lines));
  if (counts.first < 0 || counts.second < 0)
    lines.fail("a count is negative");
  return counts;
}

ToffVertex vertexOf(std::span<const std::string_view> words, const Lines& lines)
{
  if (words.size() != 4)
    lines.fail("a vertex needs x, y, z and a scalar, and this line has " +
               std::to_string(words.size()) + " numbers");
  return {realOf(words[0], lines), realOf(words[1], lines), realOf(words[2], lines),
          realOf(words[3], lines)};
}

Tetrahedron tetrahedronOf(std::span<const std::string_view> words, std::int64_t vertices,
                          const Lines& lines)
{
  if (words.size() == 5 && words[0] == "4")
    words = words.subspan(1);
  if (words.size() != 4)
    lines.fail("a tetrahedron needs 4 indices, and this line has " + std::to_string(words.size()));
  Tetrahedron ids{};
  for (std::size_t corner = 0; corner < ids.size(); ++corner)
  {
    ids[corner] = wholeOf(words[corner], lines);
    if (ids[corner] < 0 || ids[corner] >= vertices)
      lines.fail("the index " + std::to_string(ids[corner]) + " is out of range: the file has " +
                 std::to_string(vertices) + " vertices, counted from 0");
  }
  return ids;
}

template <typename Record, typename Parse>
void readRecords(Lines& lines, std::int64_t count, const char* what, Parse parseLine,
                 const std::function<void(std::span<const Record>)>& take, const Progress& progress)
{
  std::vector<Record> chunk;
  for (std::int64_t done = 0; done < count;)
  {
    for (chunk.clear(); done < count && chunk.size() < MeshSource::cellsPerChunk; ++done)
    {
      const std::span words = lines.next();
      if (words.empty())
        lines.fail("the file ends after " + std::to_string(done) + " of its " +
                   std::to_string(count) + " " + what);
      chunk.push_back(parseLine(words));
    }
    take(chunk);
    progress(lines.shareRead());
  }
}

PartInput emptyPiece()
{
  PartInput piece;
  piece.fields = {FieldInput(toffField())};
  const Column none = Column::of({ScalarType::Float64}, 0);
  piece.mesh.coordinates.fill(none);
  piece.columns = {{none}};
  return piece;
}

} // namespace

void readToff(const std::filesystem::path& path, const ToffVisitor& visitor,
              const Progress& progress)
{
  Lines lines(path);
  const std::pair<std::int64_t, std::int64_t> counts = readCounts(lines);
  readRecords(
      lines, counts.first, "vertices", [&](auto words) { return vertexOf(words, lines); },
      visitor.vertices, progress);
  readRecords(
      lines, counts.second, "tetrahedra",
      [&](auto words) { return tetrahedronOf(words, counts.first, lines); }, visitor.tetrahedra,
      progress);
  if (!lines.next().empty())
    lines.fail("there is more after the last of its " + std::to_string(counts.second) +
               " tetrahedra");
}

void spoolToff(const std::filesystem::path& path, std::span<const double> fillValues,
               SpooledMesh& mesh, const Progress& progress)
{
  const auto addVertices = [&](std::span<const ToffVertex> given)
  {
    std::vector vertices(given.begin(), given.end());
    for (ToffVertex& vertex : vertices)
      if (std::ranges::count(fillValues, vertex[3]) > 0)
        vertex[3] = std::numeric_limits<double>::quiet_NaN();
    PartInput piece = emptyPiece();
    piece.mesh.pointCount = std::ssize(vertices);
    const auto column = [&](int place)
    {
      return Column::of({ScalarType::Float64, vertices.data()->data() + place, 4},
                        std::ssize(vertices));
    };
    piece.mesh.coordinates = {column(0), column(1), column(2)};
    piece.columns = {{column(3)}};
    mesh.append(piece, 0);
  };
  const auto addTetrahedra = [&](std::span<const Tetrahedron> cells)
  {
    PartInput piece = emptyPiece();
    piece.mesh.chunkCount = 1;
    piece.mesh.chunk = [&](std::size_t)
    {
      CellChunk chunk;
      chunk.cells.runs = {{{cellType::tetrahedron, 4}, std::ssize(cells), cells.data()}};
      return chunk;
    };
    mesh.append(piece, 0);
  };
  readToff(path, {addVertices, addTetrahedra}, progress);
}

} // namespace isoindex
