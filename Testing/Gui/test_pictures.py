"""The picture of a culled surface is that of the whole one, to the last pixel."""

import numpy as np
import pytest
from datasets import (
    attach,
    curvilinear,
    mesh_of,
    positions_of,
    rectilinear,
    uneven,
    with_field,
)
from images import STRUCTURES, configure, contour_of, indexed, make_image, noise, waves, write_index
from paraview import simple
from views import cameras, figure, onion, onion_image, picture, radii, show, unlike
from vtkmodules.vtkCommonDataModel import VTK_TETRA, VTK_WEDGE, vtkMultiBlockDataSet

TURNED = [[0.6, -0.8, 0], [0.8, 0.6, 0], [0, 0, 1]]


def assert_same_pictures(view, reader, isovalues, seen=None, field="f", own=False, **options):
    """Returns the share of the active meta-cells that each camera kept."""
    show(reader, view)
    seen = seen or list(cameras(reader.GetDataInformation().GetBounds(), 8))
    empty = [picture(view, camera) for camera in seen]
    surface = contour_of(reader, isovalues, field, **options)
    show(surface, view)
    whole = [picture(view, camera) for camera in seen]
    assert sum(map(unlike, whole, empty)) > 2000 * len(seen)

    surface.ViewDependent = 1
    kept = []
    for camera, expected in zip(seen, whole, strict=True):
        if own:
            configure(surface, ViewSize=list(view.ViewSize), **camera)
        assert unlike(picture(view, camera), expected) == 0, camera
        kept.append(figure(surface, "MetaCellsShown") / figure(surface, "MetaCellsActive"))
    assert min(kept) < 0.9
    return kept


@pytest.mark.parametrize("structure", STRUCTURES)
def test_shells_from_outside_are_mostly_culled(view, index, structure):
    reader = indexed(index, onion_image(65), MetaCellSize=4, Structure=structure)
    assert assert_same_pictures(view, reader, [0], BatchSize=32)[0] < 0.5


@pytest.mark.parametrize("occlusion", ["None", "Explicit", "Implicit"])
def test_a_camera_given_in_numbers(view, index, occlusion):
    reader = indexed(index, make_image(waves((50, 45, 40))), MetaCellSize=3, Structure="PTOT")
    assert_same_pictures(view, reader, [0.1], own=True, Occlusion=occlusion)


@pytest.mark.parametrize("seed", range(3))
def test_noise_with_holes_of_a_pixel(view, index, seed):
    reader = indexed(index, make_image(noise((30, 30, 30), 50, seed)), MetaCellSize=2)
    assert_same_pictures(view, reader, [40], list(cameras([0, 29] * 3, 8, seed)), BatchSize=7)


def test_an_open_surface_seen_along_the_axes(view, index):
    reader = indexed(index, make_image(radii(49).astype("f4")), MetaCellSize=4)
    along = [
        {
            "CameraPosition": (24 + 90 * way).tolist(),
            "CameraFocalPoint": [24, 24, 24],
            "CameraViewUp": np.roll(way, 1).tolist(),
            "CameraParallelProjection": parallel,
            "CameraParallelScale": 257 / 8,
        }
        for way in np.eye(3)
        for parallel in (0, 1)
    ]
    assert_same_pictures(view, reader, [1.2, 0.5], along + list(cameras([0, 48] * 3, 4)))


@pytest.mark.parametrize("kind", ["NaN", "hidden", "region"])
def test_what_lies_behind_a_gap_is_seen(view, index, kind):
    """The inner ball is behind a solid shell, until that loses a side."""
    values = radii(49).astype("f4")
    if kind == "NaN":
        values[:, :, 38:42] = values[38:42] = np.nan
    image = make_image(values)
    if kind == "hidden":
        hidden = (np.indices((48,) * 3) // 4 == 9).any(axis=0)
        attach(image.GetCellData(), "vtkGhostType", 32 * hidden.astype("u1").ravel())
    region = {"UseRegion": 1, "Region": [0, 34.5, 9.5, 48, 0, 48]} if kind == "region" else {}
    reader = indexed(index, image, MetaCellSize=2, Structure="PTOT")
    assert_same_pictures(view, reader, [0.7, 0.3], **region)


def test_a_near_plane_that_cuts_the_nearest_shell(view, index):
    reader = indexed(index, onion_image(), MetaCellSize=2)
    simple.Show(simple.Sphere(Center=[24, 24, -9000]), view)
    near = {"CameraFocalPoint": [24, 24, 0], "CameraViewUp": [0, 1, 0], "CameraViewAngle": 60}
    seen = [near | {"CameraPosition": [24, 24, z]} for z in (46, 50, 55)]
    assert_same_pictures(view, reader, [0], seen)


def two_blocks():
    blocks = vtkMultiBlockDataSet()
    blocks.SetBlock(0, onion_image(33))
    blocks.SetBlock(1, make_image({"other": onion(9)}))
    blocks.SetBlock(2, make_image(waves((20, 30, 25)), origin=(33, 5, 10)))
    return blocks


def shells_on(data):
    middle = positions_of(data).mean(axis=0)
    return with_field(data, lambda at: np.cos(0.9 * np.linalg.norm(at - middle, axis=1)))


KINDS = {
    "mirrored": lambda: onion_image(origin=(90, -5, 3), spacing=(-1, 0.5, 2)),
    "turned": lambda: onion_image(direction=TURNED),
    "rectilinear": lambda: shells_on(rectilinear(uneven(30), -uneven(31, 1), uneven(29, 2))),
    "curvilinear": lambda: shells_on(curvilinear((30, 28, 26))),
    "tetrahedra": lambda: shells_on(mesh_of(VTK_TETRA, 20)),
    "wedges": lambda: shells_on(mesh_of(VTK_WEDGE, 20)),
    "blocks": two_blocks,
}


@pytest.mark.parametrize("kind", KINDS)
def test_other_grids(view, index, kind):
    assert_same_pictures(view, indexed(index, KINDS[kind](), MetaCellSize=3), [0], BatchSize=16)


@pytest.mark.parametrize(
    ("file", "isovalue"), [("ch2better/ch2better.vti", 60.5), ("ct_pitch/CT_pitch.vti", 100.5)]
)
def test_real_scans(view, data, index, file, isovalue):
    write_index(index, simple.OpenDataFile(str(data / file)), Structure="PTOT")
    reader = simple.OpenDataFile(str(index))
    reader.UpdatePipeline()
    seen = list(cameras(reader.GetDataInformation().GetBounds(), 4, seed=5))
    assert_same_pictures(view, reader, [isovalue], seen, "scalars")
