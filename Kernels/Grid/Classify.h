// Pass 1 of Flying Edges (Schroeder, Maynard and Geveci, section 2.2), with one bit for a sample.
#pragma once

#include "Kernels/Core/GridView.h"
#include "Kernels/Grid/Bits.h"
#include "Kernels/Grid/Tiles.h"

#include <span>

namespace isoindex
{

/// Sets the bit of each sample that is at least `isovalue`, compared exactly. The rows of `box`
/// must be contiguous. It works in runs of `run` samples: one x-row, or the whole box if that is
/// contiguous. Each run starts `wordsFor(run)` words after the previous one, and its spare bits are
/// undefined. Returns whether a sample may be NaN, in which case that sample's bit is undefined
/// too.
bool classifySamples(const GridView& values, const Box& box, std::size_t run, double isovalue,
                     Word* inside);

/// A segment of a box is this many samples wide along x, and spans all its rows and planes.
constexpr std::size_t segmentWidth = 16;

/// Like `classifySamples` by rows, and also returns each segment's value range, rounded down. It
/// returns no ranges if a sample may be NaN.
bool classifyAndMeasure(const GridView& values, const Box& box, double isovalue, Word* inside,
                        std::vector<ValueRange>& segments);

/// Like `classifySamples` by rows, but reads only the segments whose range the isovalue crosses.
void classifyBySegments(const GridView& values, const Box& box, double isovalue,
                        std::span<const ValueRange> segments, Word* inside);

/// Like `classifySamples` for all of `values.box` as one run, but reads only the tiles whose bin
/// the isovalue crosses. It may read up to 64 samples past a row, and `inside` needs one spare
/// word.
void classifyTiles(const GridView& values, const TileBins& bins, double isovalue, Word* inside);

} // namespace isoindex
