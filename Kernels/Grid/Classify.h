// Pass 1 of Flying Edges (Schroeder, Maynard and Geveci, section 2.2), with one bit for a sample.
#pragma once

#include "Kernels/Core/GridView.h"
#include "Kernels/Grid/Bits.h"
#include "Kernels/Grid/Tiles.h"

#include <span>

namespace isoindex
{

/// Sets the bit of each sample that is at least `isovalue`, compared exactly. It classifies `box`,
/// whose rows must be packed, in runs of `run` samples: one x-row, or all if they are adjacent in
/// memory. Each run starts `wordsFor(run)` words after the last; its spare bits mean nothing.
/// Returns whether a sample may be NaN. Such a sample's bit means nothing either.
bool classifySamples(const GridView& values, const Box& box, std::size_t run, double isovalue,
                     Word* inside);

/// A segment of a box is so many samples along x, with all its rows and planes.
constexpr std::size_t segmentWidth = 16;

/// As `classifySamples` by rows. It also gives a range that holds each segment's values, rounded
/// down. If a sample may be NaN, it gives none.
bool classifyAndMeasure(const GridView& values, const Box& box, double isovalue, Word* inside,
                        std::vector<ValueRange>& segments);

/// As `classifySamples` by rows. It reads only the segments whose range the isovalue crosses.
void classifyBySegments(const GridView& values, const Box& box, double isovalue,
                        std::span<const ValueRange> segments, Word* inside);

/// As `classifySamples`, for all of `values.box` as one run. It looks only at the tiles whose bin
/// the isovalue crosses, and reads up to 64 samples past a row. `inside` needs a spare word.
void classifyTiles(const GridView& values, const TileBins& bins, double isovalue, Word* inside);

} // namespace isoindex
