#include "Index/Store/TileReader.h"

namespace isoindex
{

bool TileReader::open()
{
  // A directory is cached in parsed form, under a key that no block uses.
  const BlockCache::Key key{~entry_.file, entry_.offset};
  directory_ = store_->cache().find(key);
  if (!directory_.samples && !mayRead_)
    return false;
  if (!directory_.samples)
  {
    std::vector<std::byte> stored(layout_.directoryBytes());
    if (stored.size() > entry_.size)
      throw CorruptData("a block has the wrong size");
    const DataFile& file = store_->file(entry_.file);
    file.file().read(entry_.offset, stored);
    bytesRead_ += stored.size();
    directory_ = store_->cache().make(
        key, TileDirectory::bytesFor(layout_),
        [&](std::byte* out)
        { TileDirectory::parse(layout_, file.verifyChecksum(entry_.offset, stored), out); });
  }
  if (directory().counts != layout_.counts || directory().type != layout_.type ||
      directory().offsets[layout_.binCount] != entry_.size)
    throw CorruptData("a block has the wrong size");
  return true;
}

void TileReader::chooseByRange(const BinSelection& selection)
{
  for (std::size_t bin = 0; bin < layout_.binCount; ++bin)
    chosen_[bin] = selection.accepts(directory().ranges[bin]);
}

void TileReader::chooseTilesOf(const TileReader& other)
{
  std::array<std::uint8_t, mostBins> wanted{};
  for (std::size_t bin = 0; bin < mostBins; ++bin)
    wanted[bin] = other.chosen_[bin] ? 1 : 0;
  std::array<std::uint8_t, mostBins> needed{};
  const std::uint8_t* const theirs = other.directory().binOfTile();
  const std::uint8_t* const ours = directory().binOfTile();
  for (std::size_t tile = 0; tile < layout_.tileCount; ++tile)
    needed[ours[tile]] |= wanted[theirs[tile]];
  for (std::size_t bin = 0; bin < mostBins; ++bin)
    chosen_[bin] = needed[bin] != 0;
}

void TileReader::chooseTiles(std::span<const std::uint32_t> tiles)
{
  for (const std::uint32_t tile : tiles)
    chosen_[directory().binOfTile()[tile]] = true;
}

void TileReader::readRun(std::span<BlockCache::Piece> pieces)
{
  const DataFile& file = store_->file(entry_.file);
  const std::uint32_t first = pieces.front().start;
  const std::size_t size = pieces.back().start + pieces.back().bytes - first;
  const auto read = [&](std::byte* out)
  {
    file.file().read(entry_.offset + first, {out, size});
    for (const BlockCache::Piece& piece : pieces)
      file.verifyChecksum(entry_.offset + piece.start, {out + (piece.start - first), piece.bytes});
  };
  storage_.push_back(store_->cache().makePieces({entry_.file, entry_.offset}, pieces, read));
  bytesRead_ += size;
}

bool TileReader::load()
{
  const auto& offsets = directory().offsets;
  pieces_.reserve(chosen_.count());
  for (std::size_t bin = 0; bin < layout_.binCount; ++bin)
    if (chosen_[bin])
      pieces_.push_back(
          {static_cast<std::uint32_t>(bin), offsets[bin], offsets[bin + 1] - offsets[bin]});
  store_->cache().findPieces({entry_.file, entry_.offset}, pieces_, storage_);

  constexpr std::size_t longestRun = std::size_t{256}
                                     << 10; // The cache packs these into its chunks.
  std::vector<std::span<BlockCache::Piece>> runs;
  for (BlockCache::Piece& piece : pieces_)
  {
    if (piece.data != nullptr)
      continue;
    if (!mayRead_)
      return false;
    if (runs.empty() || runs.back().back().start + runs.back().back().bytes != piece.start ||
        piece.start + piece.bytes - runs.back().front().start > longestRun)
      runs.emplace_back(&piece, 1);
    else
      runs.back() = {runs.back().data(), &piece + 1};
  }
  for (std::size_t run = 1; run < runs.size(); ++run)
    store_->file(entry_.file)
        .file()
        .startReading(entry_.offset + runs[run].front().start,
                      runs[run].back().start + runs[run].back().bytes - runs[run].front().start);
  for (const std::span<BlockCache::Piece> run : runs)
    readRun(run);
  return true;
}

void TileReader::decode(const std::bitset<mostBins>& skipped, std::byte* samples) const
{
  const std::uint32_t* const starts = directory().tileStarts();
  for (const BlockCache::Piece& bin : pieces_)
    if (!skipped[bin.number])
      decodeTiles(layout_.placesOf({starts + layout_.firstOfBin(bin.number),
                                    starts + layout_.firstOfBin(bin.number + 1)}),
                  {bin.data, bin.bytes - DataFile::checksumSize}, samples);
}

TileBins TileReader::bins() const
{
  return {layout_.counts,
          directory().binOfTile(),
          directory().ranges.data(),
          layout_.binCount,
          chosen_,
          directory().hasNan,
          {store_->serialNumber(), entry_.file, entry_.offset},
          directory().tileStarts(),
          layout_.tilesPerBin,
          layout_.arrayBytes()};
}

} // namespace isoindex
