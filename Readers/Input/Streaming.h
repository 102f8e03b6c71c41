// Decides whether a pipeline can safely be asked for slabs or pieces.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

class vtkAlgorithm;

namespace isoindex
{

/// True only if every algorithm is known to give, for a slab, the values that it gives for the
/// whole. Asking is not safe otherwise: the MetaImage reader and the NIfTI plugin overrun their
/// buffers, the NRRD reader misreads text and gzip, and Gradient changes at a slab's border.
/// The algorithms' information must be up to date.
bool deliversSlabs(std::span<vtkAlgorithm* const> pipeline);

/// The number of files that a partitioned mesh is read from, if each may be asked for on its own.
/// Otherwise one.
int piecesDelivered(std::span<vtkAlgorithm* const> pipeline);

/// A reader that uses MPI-IO waits for all ranks at each slab. This turns that off, and returns a
/// function that undoes the change. For other algorithms it returns an empty function.
std::function<void()> readIndependently(vtkAlgorithm* algorithm);

/// Where the samples are, if the algorithm reads them raw from one file.
std::optional<std::string> plainFileOf(vtkAlgorithm* algorithm);

/// The detached data files. Empty if the data is in the header's file.
std::vector<std::string> dataFilesOfNrrd(const std::string& header);

/// Throws Error if a raw NRRD holds fewer values than its header says. ParaView's reader would wait
/// for the rest for ever.
void requireWholeNrrd(vtkAlgorithm* algorithm);

} // namespace isoindex
