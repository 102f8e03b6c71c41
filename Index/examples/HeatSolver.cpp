// A toy simulation that appends its steps to an index as it runs, on any number of MPI ranks.
//
//   mpirun -n 4 heat-solver INDEX STEPS
//
// It solves the heat equation around a hot spot by explicit finite differences. Each rank owns a
// slab of planes. A second run goes on from the index's last time.
#include <isoindex/mpi.h>

#include <cmath>
#include <iostream>

namespace
{

constexpr std::int64_t side = 48; // Points along each axis, one unit apart.
constexpr std::int64_t plane = side * side;
constexpr double timeStep = 0.125;
constexpr int timeStepsPerOutput = 8;

class Solver
{
public:
  /// Starts from the exact solution at `time`, where a real solver would read its restart file.
  Solver(int rank, int ranks, double time)
      : below_(rank > 0 ? rank - 1 : MPI_PROC_NULL),
        above_(rank + 1 < ranks ? rank + 1 : MPI_PROC_NULL), firstPlane_(side * rank / ranks),
        planes_(side * (rank + 1) / ranks - firstPlane_), temperature_((planes_ + 2) * plane)
  {
    const double variance = 16 + 2 * time;
    forEachInnerPoint(
        [&](std::int64_t at, double x, double y, double z)
        {
          const double distance = std::hypot(x - side / 2.0, y - side / 2.0, z - side / 2.0);
          temperature_[at] =
              std::pow(16 / variance, 1.5) * std::exp(-distance * distance / (2 * variance));
        });
  }

  void advance()
  {
    exchangeGhostPlanes();
    const std::vector<double> old = temperature_;
    forEachInnerPoint(
        [&](std::int64_t at, double, double, double)
        {
          for (const std::int64_t stride : {std::int64_t{1}, side, plane})
            temperature_[at] += timeStep * (old[at - stride] - 2 * old[at] + old[at + stride]);
        });
  }

  /// This rank's planes without the ghosts, as views of the solver's own memory.
  isoindex::Dataset ownPart() const
  {
    return {isoindex::ImageGrid{.dimensions = {side, side, planes_}, .first = {0, 0, firstPlane_}},
            {{"temperature", std::span(temperature_).subspan(plane, planes_ * plane)}}};
  }

private:
  /// The walls stay at zero.
  template <typename Function>
  void forEachInnerPoint(Function function) const
  {
    for (std::int64_t z = std::max<std::int64_t>(firstPlane_, 1);
         z < std::min(firstPlane_ + planes_, side - 1); ++z)
      for (std::int64_t y = 1; y < side - 1; ++y)
        for (std::int64_t x = 1; x < side - 1; ++x)
          function(x + side * y + plane * (z - firstPlane_ + 1), x, y, z);
  }

  void exchangeGhostPlanes()
  {
    const auto shift = [&](std::int64_t sent, int to, std::int64_t received, int from)
    {
      MPI_Sendrecv(&temperature_[sent * plane], plane, MPI_DOUBLE, to, 0,
                   &temperature_[received * plane], plane, MPI_DOUBLE, from, 0, MPI_COMM_WORLD,
                   MPI_STATUS_IGNORE);
    };
    shift(planes_, above_, 0, below_);
    shift(1, below_, planes_ + 1, above_);
  }

  int below_;
  int above_;
  std::int64_t firstPlane_;
  std::int64_t planes_;
  std::vector<double> temperature_; ///< With a ghost plane at each end.
};

void simulate(const std::string& path, int outputs, int rank, int ranks)
{
  isoindex::Writer writer(
      path, {.append = true, .communicator = isoindex::mpiCommunicator(MPI_COMM_WORLD)});
  double time = writer.times().empty() ? 0 : writer.times().back();
  Solver solver(rank, ranks, time);
  for (int output = 0; output < outputs; ++output)
  {
    for (int step = 0; step < timeStepsPerOutput; ++step, time += timeStep)
      solver.advance();
    writer.addStep(solver.ownPart(), time);
    writer.commit(); // From here on ParaView can show the step.
  }
}

} // namespace

int main(int argc, char** argv)
{
  int threadLevel = 0;
  int rank = 0;
  int ranks = 1;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &threadLevel);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  int status = 0;
  try
  {
    if (argc != 3 || ranks > side)
      throw std::runtime_error("usage: heat-solver INDEX STEPS, on at most 48 ranks");
    simulate(argv[1], std::stoi(argv[2]), rank, ranks);
  }
  catch (const std::exception& error)
  {
    // The writer throws the same error on every rank.
    if (rank == 0)
      std::cerr << error.what() << '\n';
    status = 1;
  }
  MPI_Finalize();
  return status;
}
