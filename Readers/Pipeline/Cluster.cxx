#include "Readers/Pipeline/Cluster.h"

#include <vtkInformation.h>
#include <vtkMultiProcessController.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <algorithm>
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

} // namespace

Ranks allRanks()
{
  auto* controller = vtkMultiProcessController::GetGlobalController();
  if (controller == nullptr || controller->GetNumberOfProcesses() < 2)
    return {};
  return {std::make_shared<VtkTransport>(controller), controller->GetLocalProcessId(),
          controller->GetNumberOfProcesses()};
}

Piece requestedPiece(vtkInformation* port)
{
  using Pipeline = vtkStreamingDemandDrivenPipeline;
  if (const int count = port->Get(Pipeline::UPDATE_NUMBER_OF_PIECES()); count > 1)
    return {port->Get(Pipeline::UPDATE_PIECE_NUMBER()), count,
            std::max(port->Get(Pipeline::UPDATE_NUMBER_OF_GHOST_LEVELS()), 0)};
  return {};
}

Ranks ranksFor(const Piece& piece)
{
  Ranks all = allRanks();
  return all.count() == piece.count && all.rank() == piece.number ? all : Ranks();
}

NodeShare nodeShareOf(Ranks& ranks)
{
  static std::optional<NodeShare> known;
  if (!known && !ranks.isAlone())
    known = findNodeShare(ranks);
  return limitThreads(known);
}

} // namespace isoindex
