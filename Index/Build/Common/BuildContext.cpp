#include "Index/Build/Common/BuildContext.h"

namespace isoindex
{

BuildContext::BuildContext(Ranks& ranks, Transaction* transaction, std::filesystem::path directory,
                           std::size_t memoryLimit, Compression compression)
    : ranks(ranks), files(transaction), directory(std::move(directory)), values(openValues()),
      pages(fileFor("pages")), draft(fileFor("draft")), budget(memoryLimit),
      scratch(scratchFile(), budget.tree / 2), costs(scratch), compression(compression)
{
  pages.shared = &shared_.front();
  draft.shared = &shared_.back();
}

Transaction::NumberedFile BuildContext::fileFor(std::string_view kind)
{
  if (files != nullptr)
    return files->fileFor(kind);
  return {ownFiles.emplace_back(scratchFile(), 0), 0};
}

Transaction::NumberedFile BuildContext::openValues()
{
  std::vector<Message> toEach(ranks.count());
  for (int rank = 1; files != nullptr && rank < ranks.count(); ++rank)
  {
    files->fileFor("values");
    const Transaction::NumberedFile own = files->fileFor("values", rank);
    toEach[rank].put(own.file.file().path().filename().string());
    toEach[rank].put(own.file.size());
    toEach[rank].put(own.number);
  }
  Message message = std::move(ranks.exchange(std::move(toEach)).front());
  if (files != nullptr)
    return files->fileFor("values");
  File file = File::openToWrite(directory / message.take<std::string>());
  DataFile& own = ownFiles.emplace_back(std::move(file), message.take<std::uint64_t>());
  return {own, message.take<std::uint32_t>()};
}

void BuildContext::syncValues()
{
  if (files == nullptr)
    values.file.file().sync();
  const std::vector<std::uint64_t> sizes = ranks.allOf(values.file.size());
  for (int rank = 1; files != nullptr && rank < ranks.count(); ++rank)
    files->fileFor("values", rank).file.grewTo(sizes[rank]);
}

} // namespace isoindex
