// A mesh that arrives in pieces and is kept in the scratch file, so that it need not fit in memory.
#pragma once

#include "Index/Build/External/Spool.h"
#include "Index/Input/Input.h"

namespace isoindex
{

class SpooledMesh
{
public:
  explicit SpooledMesh(ScratchSpace& space);
  SpooledMesh(const SpooledMesh&) = delete;
  SpooledMesh& operator=(const SpooledMesh&) = delete;
  ~SpooledMesh();

  /// Adds a piece's points, cells and fields. Its point ids are offset by `firstPoint`. Throws
  /// BadMesh if its fields differ from those of earlier pieces.
  void append(const PartInput& piece, std::int64_t firstPoint);

  std::int64_t pointCount() const { return pointCount_; }

  /// The whole mesh. The result reads from this object.
  PartInput whole() const;

private:
  struct SpooledColumn
  {
    ScalarType type;
    std::shared_ptr<Spool<std::byte>> bytes;

    void append(const Column& column) const;
    Column column() const;
  };
  struct ChunkPlace
  {
    std::int64_t firstCell = 0;
    std::uint64_t firstWord = 0;
    std::uint64_t words = 0;
  };

  void start(const PartInput& piece);
  void appendCells(const Cells& cells, std::int64_t firstPoint);
  CellChunk readChunk(std::size_t number) const;

  ScratchSpace& space_;
  std::int64_t pointCount_ = 0;
  std::int64_t cellCount_ = 0;
  std::vector<FieldInput> fields_;
  std::vector<SpooledColumn> coordinates_;
  std::vector<std::vector<SpooledColumn>> columns_;

  /// For each chunk: its number of runs, each run's shape, count and ids, and then the ghost flags.
  Spool<std::int64_t> words_;
  std::vector<ChunkPlace> chunks_;
};

} // namespace isoindex
