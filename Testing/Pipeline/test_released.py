"""What earlier releases wrote still opens, whole."""

import tarfile
from pathlib import Path

import numpy as np
import pytest
from amr import assert_same_points, linear, nested
from contours import assert_agrees, assert_blocks_agree, values_of, vtk_contour
from datasets import positions_of
from images import STRUCTURES, contour_of, output_of, source_of, write_index
from paraview import simple
from programs import isoindex
from released import (
    GRIDS,
    ISOVALUE,
    TIMES,
    blocks,
    for_coarse_levels,
    for_shared_pages,
    for_tiles,
    step,
)
from stored import data_of

ARCHIVES = sorted(Path(__file__).with_name("released").glob("*.tar.xz"))


@pytest.fixture(params=ARCHIVES, ids=lambda path: path.name)
def folder(request, tmp_path):
    with tarfile.open(request.param) as archive:
        archive.extractall(tmp_path)
    return tmp_path


def assert_steps(index, steps):
    reader = simple.OpenDataFile(str(index))
    assert list(reader.TimestepValues) == list(steps)
    for field, association in (("f", "POINTS"), ("c", "CELLS")):
        surface = contour_of(reader, [ISOVALUE], field, association)
        for time, data in steps.items():
            expected = vtk_contour(data, [ISOVALUE], field, association)
            assert_agrees(output_of(surface, time), expected, winding=0)


@pytest.mark.parametrize("kind", GRIDS)
def test_each_structure_opens_and_takes_another_step(folder, kind):
    for structure in STRUCTURES:
        index = folder / f"{kind}-{structure}.isoindex"
        steps = {time: step(kind, time) for time in TIMES}
        assert_steps(index, steps)
        steps[TIMES[-1] + 1] = step(kind, 3)
        write_index(index, source_of(step(kind, 3)), Append=1)
        assert_steps(index, steps)


def test_blocks(folder):
    index = folder / "blocks.isoindex"
    surface = output_of(contour_of(simple.OpenDataFile(str(index)), [ISOVALUE]))
    assert_blocks_agree(surface, blocks(), [ISOVALUE], winding=0)
    assert "is whole" in isoindex("verify", index).stdout


@pytest.mark.parametrize("compression", ["Packed", "LZ4"])
def test_tiles(tmp_path, compression):
    with tarfile.open(ARCHIVES[0].with_name("format-3.tar.xz")) as archive:
        archive.extractall(tmp_path)
    reader = simple.OpenDataFile(str(tmp_path / f"tiled-{compression}.isoindex"))
    cells, expected = output_of(simple.ExtractActiveCells(Input=reader)), for_tiles()
    order = np.lexsort(positions_of(cells).T)
    # Meta-cells may each have a copy of the points that they share.
    order = order[np.any(np.diff(positions_of(cells)[order], axis=0, prepend=np.inf), axis=1)]
    for name in ("f", "u1", "i2", "f8"):
        ours, theirs = (values_of(side.GetPointData(), name) for side in (cells, expected))
        assert np.array_equal(ours[order], theirs)


def test_amr_coarse_levels_and_shared_pages(tmp_path):
    with tarfile.open(ARCHIVES[0].with_name("format-4.tar.xz")) as archive:
        archive.extractall(tmp_path)
    amr, shared = (
        simple.OpenDataFile(str(tmp_path / f"{name}.isoindex")) for name in ("amr", "shared")
    )
    assert_same_points(
        output_of(contour_of(amr, [2.2], "f", "CELLS")), nested().crossings(linear, 2.2)
    )
    assert_blocks_agree(
        output_of(contour_of(shared, [ISOVALUE])), for_shared_pages(), [ISOVALUE], winding=0
    )
    coarse = data_of(tmp_path / "coarse.isoindex", Stride=4)
    expected = values_of(for_coarse_levels().GetPointData(), "f").reshape(90, 97, 131)[
        ::4, ::4, ::4
    ]
    assert np.array_equal(values_of(coarse.GetPointData(), "f"), expected.ravel())
    assert '"coarseLevels"' in (tmp_path / "coarse.isoindex/manifest.json").read_text()


def test_a_state_file(folder):
    state = folder / "state.pvsm"
    state.write_text(state.read_text().replace("FOLDER", str(folder)))
    simple.LoadState(str(state))
    surface = output_of(simple.FindSource("IndexedContour1"), 0)
    assert_agrees(surface, vtk_contour(step("image", 0), [ISOVALUE]), winding=0)
    cells = output_of(simple.FindSource("ExtractActiveCells1"), 0)
    assert_agrees(vtk_contour(cells, [ISOVALUE]), surface, winding=0)
