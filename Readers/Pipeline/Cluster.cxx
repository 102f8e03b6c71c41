#include "Readers/Pipeline/Cluster.h"

#include "Index/System/AvailableMemory.h"

#include <vtkInformation.h>
#include <vtkMultiProcessController.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <sched.h>
#include <tbb/global_control.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace isoindex
{
namespace
{

class VtkTransport final : public Transport
{
public:
  explicit VtkTransport(vtkMultiProcessController* controller) : controller_(controller) {}

  void allGather(std::span<const std::byte> own, std::span<const std::int64_t> sizes,
                 std::span<std::byte> all) override
  {
    std::vector<vtkIdType> lengths(sizes.begin(), sizes.end());
    std::vector<vtkIdType> offsets(sizes.size());
    std::exclusive_scan(lengths.begin(), lengths.end(), offsets.begin(), vtkIdType{0});
    controller_->AllGatherV(reinterpret_cast<const char*>(own.data()),
                            reinterpret_cast<char*>(all.data()), std::ssize(own), lengths.data(),
                            offsets.data());
  }

  std::int64_t maximum(std::int64_t own) override
  {
    const long long given = own;
    long long most = 0;
    controller_->AllReduce(&given, &most, 1, vtkCommunicator::MAX_OP);
    return most;
  }

  void broadcast(int root, std::span<std::byte> bytes) override
  {
    for (std::size_t done = 0; done < bytes.size(); done += longest)
      controller_->Broadcast(reinterpret_cast<char*>(bytes.data() + done),
                             std::min(longest, bytes.size() - done), root);
  }

  void send(int rank, std::span<const std::byte> bytes) override
  {
    for (std::size_t done = 0; done < bytes.size(); done += longest)
      controller_->Send(reinterpret_cast<const char*>(bytes.data() + done),
                        std::min(longest, bytes.size() - done), rank, tag);
  }

  void receive(int rank, std::span<std::byte> bytes) override
  {
    for (std::size_t done = 0; done < bytes.size(); done += longest)
      controller_->Receive(reinterpret_cast<char*>(bytes.data() + done),
                           std::min(longest, bytes.size() - done), rank, tag);
  }

private:
  static constexpr int tag = 15031;
  static constexpr std::size_t longest = std::size_t{1} << 30; ///< MPI counts in an int.

  vtkMultiProcessController* controller_;
};

struct RankLocation
{
  std::array<char, 256> host{};
  cpu_set_t cpus{};
};

NodeShare shareAmong(Ranks& ranks)
{
  RankLocation own;
  gethostname(own.host.data(), own.host.size() - 1);
  sched_getaffinity(0, sizeof(own.cpus), &own.cpus);
  std::vector<RankLocation> locations = ranks.allOf(own);
  NodeShare share;
  share.rank =
      std::ranges::count(std::span(locations).first(ranks.rank()), own.host, &RankLocation::host);
  std::erase_if(locations, [&](const RankLocation& location) { return location.host != own.host; });
  share.ranks = std::ssize(locations);
  double cpus = 0.001; // Thirds are to add up to a whole.
  for (int cpu = 0; cpu < CPU_SETSIZE; ++cpu)
    if (const auto hasIt = [&](const RankLocation& location)
        { return CPU_ISSET(cpu, &location.cpus); };
        hasIt(own))
      cpus += 1 / static_cast<double>(std::ranges::count_if(locations, hasIt));
  share.threads = std::max(static_cast<int>(cpus), 1);
  return share;
}

} // namespace

Ranks allRanks()
{
  auto* controller = vtkMultiProcessController::GetGlobalController();
  if (controller == nullptr || controller->GetNumberOfProcesses() < 2)
    return {};
  return {std::make_shared<VtkTransport>(controller), controller->GetLocalProcessId(),
          controller->GetNumberOfProcesses()};
}

Piece Piece::askedOf(vtkInformation* port)
{
  using Pipeline = vtkStreamingDemandDrivenPipeline;
  if (const int count = port->Get(Pipeline::UPDATE_NUMBER_OF_PIECES()); count > 1)
    return {port->Get(Pipeline::UPDATE_PIECE_NUMBER()), count,
            std::max(port->Get(Pipeline::UPDATE_NUMBER_OF_GHOST_LEVELS()), 0)};
  return {};
}

Ranks Piece::ranks() const
{
  Ranks all = allRanks();
  return all.count() == count && all.rank() == number ? all : Ranks();
}

NodeShare nodeShareOf(Ranks& ranks)
{
  static std::optional<NodeShare> known;
  if (!known && !ranks.isAlone())
    known = shareAmong(ranks);
  // This follows the process's binding.
  const auto allowed = static_cast<int>(
      tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism));
  NodeShare share = known.value_or(NodeShare{0, 1, allowed});
  // More threads than the quota pays for would all be stopped for the rest of each period.
  static const double quota = cpuQuota();
  share.threads = static_cast<int>(
      std::min<double>(std::min(share.threads, allowed), std::ceil(quota / share.ranks)));
  return share;
}

} // namespace isoindex
