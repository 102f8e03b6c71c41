"""Culling for a camera given in numbers, which needs no display."""

import numpy as np
import pytest
from contours import bytes_of, values_of
from datasets import attach
from images import contour_of, indexed, make_image, output_of, report, source_of
from meshes import array_of, flying_edges, points_of, triangles_of
from paraview import simple
from views import onion_image, radii

CAMERA = {
    "ViewDependent": 1,
    "CameraPosition": [60, 80, 130],
    "CameraFocalPoint": [24, 24, 24],
    "ViewSize": [400, 300],
}


def shaded_triangles(surface):
    corners = np.hstack([points_of(surface), array_of(surface, "Normals")])[triangles_of(surface)]
    return {triangle.tobytes() for triangle in corners}


def test_it_is_a_welded_part_of_the_whole_surface(index):
    reader = indexed(index, onion_image(), MetaCellSize=3, Structure="PTOT")
    culled = output_of(contour_of(reader, [0.01], BatchSize=16, **CAMERA))
    whole = output_of(contour_of(reader, [0.01]))
    assert (report(culled, "Whole"), report(whole, "Whole")) == (0, 1)
    assert 0 < culled.GetNumberOfPolys() < whole.GetNumberOfPolys() / 2
    assert shaded_triangles(culled) < shaded_triangles(whole)
    assert len(np.unique(points_of(culled), axis=0)) == culled.GetNumberOfPoints()
    assert report(culled, "MetaCellsRead") < report(culled, "MetaCellsActive") / 2


def test_threads_and_the_cache_change_no_byte(index):
    reader = indexed(index, onion_image(), MetaCellSize=2)
    first = bytes_of(output_of(contour_of(reader, [0], **CAMERA)))
    reader.CacheSize = 0
    assert bytes_of(output_of(contour_of(reader, [0], NumberOfThreads=1, **CAMERA))) == first


@pytest.mark.parametrize("structure", ["TBON", "PTOT"])
def test_implicit_occluders_cull_before_any_triangle_is_made(index, structure):
    indexed(index, make_image(radii(49)), MetaCellSize=2, Structure=structure)
    read = {}
    for occlusion in ("None", "Explicit", "Implicit"):
        reader = simple.OpenDataFile(str(index))
        surface = contour_of(reader, [0.7], Occlusion=occlusion, BatchSize=10**6, **CAMERA)
        read[occlusion] = report(output_of(surface), "MetaCellsRead")
    assert read["None"] == report(output_of(surface), "MetaCellsActive")
    assert read["Implicit"] < 0.8 * read["Explicit"]


@pytest.mark.parametrize("size", [16, 29])
def test_the_skeleton_saves_reads_on_nested_shells_and_drops_nothing_visible(index, size):
    data = onion_image(129, spacing=[48 / 128] * 3)
    attach(data.GetCellData(), "cell", np.arange(128**3, dtype="i4"))
    indexed(index, data, MetaCellSize=size)
    explicit, implicit = (
        output_of(contour_of(simple.OpenDataFile(str(index)), [0], Occlusion=kind, **CAMERA))
        for kind in ("Explicit", "Implicit")
    )
    assert report(implicit, "MetaCellsRead") < report(explicit, "MetaCellsRead")
    assert shaded_triangles(implicit) == shaded_triangles(explicit)
    assert len(np.unique(points_of(implicit), axis=0)) == implicit.GetNumberOfPoints()
    x, y, z = (points_of(implicit)[triangles_of(implicit)].mean(axis=1) * 128 / 48).astype(int).T
    assert np.mean(values_of(implicit.GetCellData(), "cell") == x + 128 * (y + 128 * z)) > 0.999


def test_a_camera_that_looks_away_reads_nothing(index):
    camera = CAMERA | {"CameraFocalPoint": [99, 99, 200]}
    surface = output_of(contour_of(indexed(index, onion_image()), [0], **camera))
    assert (surface.GetNumberOfCells(), report(surface, "MetaCellsRead")) == (0, 0)


def test_a_writer_is_warned(index, tmp_path, messages):
    surface = contour_of(indexed(index, onion_image()), [0], **CAMERA)
    simple.SaveData(str(tmp_path / "part.vtp"), surface)
    assert "gets only the part of the surface" in messages.take()


def test_data_without_an_index_is_contoured_whole():
    surface = output_of(contour_of(source_of(onion_image()), [0], **CAMERA))
    assert surface.GetNumberOfPolys() == flying_edges(onion_image(), [0]).GetNumberOfPolys()
    assert report(surface, "Whole") == 1


@pytest.mark.parametrize(
    "wrong",
    [
        {"ViewSize": [0, 100]},
        {"CameraViewAngle": 0},
        {"CameraParallelScale": -1, "CameraParallelProjection": 1},
        {"CameraViewUp": [0, 0, 0]},
        {"CameraViewUp": [0, 0, 1], "CameraPosition": [24, 24, 99]},
        {"CameraPosition": [float("nan"), 0, 0]},
    ],
    ids=str,
)
def test_a_camera_that_takes_no_picture_is_an_error(index, messages, wrong):
    surface = contour_of(indexed(index, onion_image(9)), [0], **CAMERA | wrong)
    assert output_of(surface).GetNumberOfCells() == 0
    assert next(iter(wrong)) in messages.take()
