// The public writer: an IndexBuilder for each run of steps up to a commit.
#include "Index/Api/DatasetView.h"
#include "Index/Api/RankBoxes.h"
#include "Index/Api/StreamedInput.h"
#include "Index/Input/Velocity.h"
#include "Index/System/ErrorMessage.h"
#include "Index/System/NodeShare.h"

#include <tbb/task_arena.h>

namespace isoindex
{
namespace
{

class CommunicatorTransport final : public Transport
{
public:
  explicit CommunicatorTransport(std::shared_ptr<Communicator> communicator)
      : communicator_(std::move(communicator))
  {
  }

  void allGather(std::span<const std::byte> own, std::span<const std::int64_t> sizes,
                 std::span<std::byte> all) override
  {
    communicator_->allGather(own, sizes, all);
  }
  std::int64_t maximum(std::int64_t own) override { return communicator_->maximum(own); }
  void broadcast(int root, std::span<std::byte> bytes) override
  {
    communicator_->broadcast(root, bytes);
  }
  void send(int rank, std::span<const std::byte> bytes) override
  {
    communicator_->send(rank, bytes);
  }
  void receive(int rank, std::span<std::byte> bytes) override
  {
    communicator_->receive(rank, bytes);
  }

private:
  std::shared_ptr<Communicator> communicator_;
};

BuildOptions buildOptionsOf(const WriterOptions& options, const std::string& name)
{
  if (options.memoryLimit < std::size_t{1} << 20)
    throw Error(name + ": memoryLimit is in bytes, and must be at least 1 MiB.");
  if (options.structure > Structure::Ptot || options.compression > Compression::Packed)
    throw Error(name + ": the structure or the compression is unknown.");
  Settings settings{options.structure, options.metaCellSize,      options.compression,
                    options.fields,    options.collapseThreshold, options.subdivisionThreshold,
                    options.fillValues};
  settings.weldsBlocks = options.weldsBlocks;
  settings.timeRule = options.showsNextStep ? TimeRule::Next : TimeRule::Previous;
  settings.velocity = options.velocity;
  if (const auto problem =
          errorMessageOf(name, [&] { settings.derived = derivedNamed(options.derive); }))
    throw Error(name + ": " + *problem);
  return {settings, options.memoryLimit, options.append, options.addFields};
}

} // namespace

class Writer::State
{
public:
  State(const std::filesystem::path& path, const WriterOptions& options)
      // A simulation may change its working directory between two commits.
      : path_(path.empty() ? path : std::filesystem::absolute(path)), options_(options)
  {
    write(
        [&]
        {
          if (path.empty())
            throw Error("The writer needs the path of an index directory.");
          threads_ =
              limitThreads(ranks_.isAlone() ? std::nullopt : std::optional(findNodeShare(ranks_)))
                  .threadsFor(options.threads);
          openBuilder();
        });
  }

  const std::vector<double>& times() const { return times_; }

  void addStep(const Dataset& data, std::optional<double> time)
  {
    std::optional<DatasetView> view;
    addStep(time,
            [&]
            {
              if (!options_.fillValues.empty())
                throw BadMesh("fillValues do not apply to a Dataset");
              StepInput own{time, view.emplace(data).layout(), {}};
              if (!view->isEmpty())
                own.parts.push_back(
                    view->partInput(openBuilder().fieldChoice().choose(view->fields())));
              return joinRankBoxes(ranks_, std::move(own));
            });
  }

  void addStreamedStep(const std::vector<StreamedBlock>& blocks, std::optional<double> time)
  {
    addStep(time,
            [&]
            {
              FieldChoice choice = openBuilder().fieldChoice();
              return streamedStep(blocks, choice, openBuilder().manifest().settings.fillValues);
            });
  }

  void addSeries(const Series& series, const std::string& steps)
  {
    write(
        [&]
        {
          std::vector<SourceFile> sources;
          for (const std::filesystem::path& path : series.sourceFiles)
            if (const std::optional<SourceFile> source = SourceFile::at(path))
              sources.emplace_back(*source).mayGrow = series.sourceFiles.size() == 1;
          openBuilder().recordSources(sources);
          StreamedSeries source(series, openBuilder());
          writeSteps(source, steps, openBuilder(), options_.progress);
          times_ = openBuilder().manifest().times();
        });
  }

  /// `makeStep` may refuse the step, which leaves the writer as it was.
  void addStep(std::optional<double> time, const std::function<StepInput()>& makeStep)
  {
    write([&] { openBuilder(); });
    StepInput step;
    onAllRanks(
        [&]
        {
          checkTime(time);
          step = makeStep();
          step.time = time;
        });
    write(
        [&]
        {
          IndexBuilder& builder = openBuilder();
          if (const auto stored = options_.addFields ? builder.stepAt(time) : std::nullopt)
            builder.addFields(step, *stored, options_.progress);
          else
            builder.addStep(step, options_.progress);
          times_ = builder.manifest().times();
        });
  }

  void addSteps(const std::filesystem::path& index, const std::string& steps)
  {
    write(
        [&]
        {
          StoredSeries source(index, openBuilder());
          writeSteps(source, steps, openBuilder(), options_.progress);
          times_ = openBuilder().manifest().times();
        });
  }

  void commit()
  {
    write(
        [&]
        {
          if (builder_)
            builder_->commit(options_.progress);
        });
    builder_.reset();
    options_.append = true;
  }

private:
  IndexBuilder& openBuilder()
  {
    if (!builder_)
    {
      builder_ =
          std::make_unique<IndexBuilder>(path_, buildOptionsOf(options_, path_.string()), &ranks_);
      times_ = builder_->manifest().times();
    }
    return *builder_;
  }

  void checkTime(std::optional<double> time)
  {
    if (options_.addFields && !openBuilder().stepAt(time))
      throw BadMesh("no stored step has its time");
    if (!options_.addFields && time &&
        (!std::isfinite(*time) || (!times_.empty() && *time <= times_.back())))
      throw BadMesh("its time is not finite, or not after that of the step before");
  }

  /// Collective. If `function` throws on any rank, this throws Error on all.
  void onAllRanks(const std::function<void()>& function)
  {
    if (hasFailed_)
      throw Error(
          path_.string() +
          ": this writer has failed. Open another, with `append`, to go on from the last commit.");
    const std::shared_ptr<Communicator>& communicator = options_.communicator;
    ranks_ = communicator ? Ranks(std::make_shared<CommunicatorTransport>(communicator),
                                  communicator->rank(), communicator->size())
                          : Ranks();
    const auto run = [&]
    {
      try
      {
        tbb::task_arena(threads_).execute(function);
      }
      catch (const BadMesh& cause)
      {
        throw Error(path_.string() + ": step " + std::to_string(times_.size()) +
                    " cannot be indexed, because " + cause.what() + ".");
      }
    };
    if (const auto failure = ranks_.finish(errorMessageOf("The build of " + path_.string(), run)))
      throw Error(*failure);
  }

  /// As `onAllRanks`, but a failure rolls the index back to the last commit.
  void write(const std::function<void()>& function)
  {
    try
    {
      onAllRanks(function);
    }
    catch (const Error&)
    {
      hasFailed_ = true;
      builder_.reset();
      throw;
    }
  }

  std::filesystem::path path_;
  WriterOptions options_;
  int threads_ = 1;
  Ranks ranks_;
  std::unique_ptr<IndexBuilder> builder_; ///< Null from a commit until the next step.
  std::vector<double> times_;
  bool hasFailed_ = false;
};

Writer::Writer(const std::filesystem::path& path, const WriterOptions& options)
    : state_(std::make_unique<State>(path, options))
{
}

Writer::Writer(Writer&& other) noexcept = default;
Writer& Writer::operator=(Writer&& other) noexcept = default;
Writer::~Writer() = default;

std::vector<double> Writer::times() const
{
  return state_->times();
}

void Writer::addStep(const Dataset& data, std::optional<double> time)
{
  state_->addStep(data, time);
}

void Writer::addSteps(const std::filesystem::path& index, const std::string& steps)
{
  state_->addSteps(index, steps);
}

void Writer::addStreamedStep(const std::vector<StreamedBlock>& blocks, std::optional<double> time)
{
  state_->addStreamedStep(blocks, time);
}

void Writer::addSeries(const Series& series, const std::string& steps)
{
  state_->addSeries(series, steps);
}

void Writer::commit()
{
  state_->commit();
}

} // namespace isoindex
