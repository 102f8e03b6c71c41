"""One dataset cut into blocks."""

import itertools

import numpy as np
from datasets import attach, centres_of, copy_of, ripple, unstructured
from stored import sampled
from vtkmodules.vtkCommonDataModel import vtkCompositeDataSet, vtkMultiBlockDataSet


def with_cell_field(data):
    attach(data.GetCellData(), "c", ripple(centres_of(data), 1.0))
    return data


def multiblock(blocks):
    tree = vtkMultiBlockDataSet()
    for number, block in enumerate(blocks):
        tree.SetBlock(number, block)
        tree.GetMetaData(number).Set(vtkCompositeDataSet.NAME(), f"zone{number}")
    return tree


def tiles_of(grid, side):
    """They share their border points."""
    ends = np.reshape(grid.GetExtent(), (3, 2))
    spans = [
        [(at, min(at + side, high)) for at in range(low, max(high, low + 1), side)]
        for low, high in ends
    ]
    return [
        copy_of(sampled(grid, extent=[int(end) for span in box for end in span]))
        for box in itertools.product(*spans)
    ]


def with_own_origin(image):
    image.SetOrigin(image.GetPoint(0))
    image.SetDimensions(image.GetDimensions())
    return image


def as_meshes(tiles):
    return list(map(unstructured, tiles))
