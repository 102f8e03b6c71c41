// Lets the ranks of an MPI program write one index together:
//
//   isoindex::Writer writer(path, {.communicator = isoindex::mpiCommunicator(MPI_COMM_WORLD)});
//
// It is compiled into your program, so the library works with any MPI and links none.
#pragma once

#include <isoindex/isoindex.h>

#include <mpi.h>

#include <algorithm>
#include <numeric>

namespace isoindex
{

/// It uses a duplicate of the communicator, so its messages never meet the program's. The writer
/// has threads that make no MPI call, so start MPI with at least MPI_THREAD_FUNNELED.
class MpiCommunicator final : public Communicator
{
public:
  /// Collective.
  explicit MpiCommunicator(MPI_Comm communicator)
  {
    MPI_Comm_dup(communicator, &communicator_);
    MPI_Comm_set_errhandler(communicator_, MPI_ERRORS_ARE_FATAL);
    MPI_Comm_rank(communicator_, &rank_);
    MPI_Comm_size(communicator_, &size_);
  }

  ~MpiCommunicator() override
  {
    int isFinalized = 0;
    if (MPI_Finalized(&isFinalized); isFinalized == 0)
      MPI_Comm_free(&communicator_);
  }

  int rank() const override { return rank_; }
  int size() const override { return size_; }

  void allGather(std::span<const std::byte> own, std::span<const std::int64_t> sizes,
                 std::span<std::byte> all) override
  {
    if (all.size() <= longestMessage)
    {
      const std::vector<int> counts(sizes.begin(), sizes.end());
      std::vector<int> offsets(counts.size());
      std::exclusive_scan(counts.begin(), counts.end(), offsets.begin(), 0);
      MPI_Allgatherv(own.data(), counts[rank_], MPI_BYTE, all.data(), counts.data(), offsets.data(),
                     MPI_BYTE, communicator_);
      return;
    }
    for (int root = 0; root < size_; all = all.subspan(sizes[root++]))
    {
      if (root == rank_)
        std::copy(own.begin(), own.end(), all.begin());
      broadcast(root, all.first(sizes[root]));
    }
  }

  std::int64_t maximum(std::int64_t own) override
  {
    MPI_Allreduce(MPI_IN_PLACE, &own, 1, MPI_INT64_T, MPI_MAX, communicator_);
    return own;
  }

  void broadcast(int root, std::span<std::byte> bytes) override
  {
    inMessages(bytes, [&](void* data, int count)
               { MPI_Bcast(data, count, MPI_BYTE, root, communicator_); });
  }

  void send(int rank, std::span<const std::byte> bytes) override
  {
    inMessages(bytes, [&](const void* data, int count)
               { MPI_Send(data, count, MPI_BYTE, rank, 0, communicator_); });
  }

  void receive(int rank, std::span<std::byte> bytes) override
  {
    inMessages(bytes, [&](void* data, int count)
               { MPI_Recv(data, count, MPI_BYTE, rank, 0, communicator_, MPI_STATUS_IGNORE); });
  }

private:
  static constexpr std::size_t longestMessage = std::size_t{1} << 30; ///< MPI counts in an int.

  template <typename Byte, typename Function>
  static void inMessages(std::span<Byte> bytes, Function function)
  {
    for (std::size_t done = 0; done < bytes.size(); done += longestMessage)
      function(bytes.data() + done,
               static_cast<int>(std::min(longestMessage, bytes.size() - done)));
  }

  MPI_Comm communicator_ = MPI_COMM_NULL;
  int rank_ = 0;
  int size_ = 1;
};

inline std::shared_ptr<Communicator> mpiCommunicator(MPI_Comm communicator)
{
  return std::make_shared<MpiCommunicator>(communicator);
}

} // namespace isoindex
