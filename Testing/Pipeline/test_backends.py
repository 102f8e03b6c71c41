"""The device code from ParaView: on Thrust's TBB system, and on a GPU where there is one."""

import subprocess

import numpy as np
import pytest
from contours import bytes_of
from datasets import (
    attach,
    curvilinear,
    image,
    mesh_of,
    mixed,
    positions_of,
    rectilinear,
    uneven,
)
from images import contour_of, indexed, make_image, output_of, report, source_of, waves
from vtkmodules.vtkCommonDataModel import (
    VTK_HEXAHEDRON,
    VTK_POLYHEDRON,
    VTK_PYRAMID,
    VTK_TETRA,
    VTK_VOXEL,
    VTK_WEDGE,
)

HAS_GPU = (
    subprocess.run("nvidia-smi -L", shell=True, capture_output=True, check=False).returncode == 0
)
DATA = {
    "image": lambda: image((70, 41, 50), direction=[[0, 1, 0], [0.6, 0, 0.8], [-0.8, 0, 0.6]]),
    "rectilinear": lambda: rectilinear(uneven(20), -uneven(30), uneven(25)),
    "curvilinear": lambda: curvilinear((30, 20, 25)),
    "tetrahedra": lambda: mesh_of(VTK_TETRA, 18),
    "voxels": lambda: mesh_of(VTK_VOXEL),
    "mixed": lambda: mixed(8, [VTK_HEXAHEDRON, VTK_PYRAMID, VTK_WEDGE]),
    "polyhedra": lambda: mixed(8, [VTK_HEXAHEDRON] * 20 + [VTK_POLYHEDRON]),
}


@pytest.fixture(params=["emulated", "gpu"])
def _device(request):
    if request.param == "emulated":
        request.getfixturevalue("_emulated_device")
    elif not HAS_GPU:
        pytest.skip("there is no GPU")


@pytest.mark.usefixtures("_device")
@pytest.mark.parametrize("kind", DATA)
def test_the_device_gives_the_bytes_of_the_cpu(index, kind):
    data = DATA[kind]()
    attach(data.GetPointData(), "v", positions_of(data))
    attach(data.GetCellData(), "c", np.arange(data.GetNumberOfCells()))
    for source in (source_of(data), indexed(index, data, MetaCellSize=5)):
        surface = contour_of(source, [0.3, -0.1], ComputeGradients=1, Backend="CPU")
        surface.Region = [-99, 99, -99, 3, -99, 99]
        for surface.UseRegion in (0, 1):
            surface.Backend = "CPU"
            expected = output_of(surface)
            surface.Backend = "CUDA"
            ours = output_of(surface)
            assert (report(expected, "Backend"), report(ours, "Backend")) == ("CPU", "CUDA")
            assert expected.GetNumberOfPolys() > 100
            same = bytes_of(ours) == bytes_of(expected)
            assert same


@pytest.mark.usefixtures("_device")
@pytest.mark.parametrize(("kind", "size"), [("f4", 120), ("i2", 120), ("f8", 190), ("nan", 104)])
def test_a_scrub_copies_only_the_tiles_that_the_device_lacks(index, kind, size):
    """The emulated device has room for only some meta-cells of the largest."""
    values = (1000 * waves((size,) * 3)).astype("f4" if kind == "nan" else kind)
    if kind == "nan":
        values[20:29] = np.nan
    reader = indexed(index, make_image(values))
    on_device, on_cpu = (contour_of(reader, [], Backend=name) for name in ("CUDA", "CPU"))
    copied = []
    for isovalues in ([900], [895], [900], [900, -900]):
        on_device.Isosurfaces = on_cpu.Isosurfaces = isovalues
        assert bytes_of(output_of(on_device)) == bytes_of(output_of(on_cpu))
        copied.append(report(output_of(on_device), "DeviceBytes"))
    if size == 120:
        assert copied[0] < values.nbytes / 2
        assert copied[2] <= copied[1] < copied[0] / 5
        assert copied[2] < copied[0] / 20


def large_image():
    values = np.zeros((330, 330, 330), np.uint8)
    values[300:310, 20:30, 200:210] = 2
    return make_image(values)


@pytest.mark.usefixtures("_device")
def test_auto_takes_the_cpu_although_there_is_a_device():
    large = output_of(contour_of(source_of(large_image()), [1]))
    assert (report(large, "Backend"), large.GetNumberOfPoints()) == ("CPU", 600)


@pytest.mark.parametrize("library", ["", "/none/libIsoIndexCuda.so"])
def test_without_a_device_auto_takes_the_cpu_and_cuda_is_an_error(messages, monkeypatch, library):
    if HAS_GPU and not library:
        pytest.skip("there is a GPU")
    monkeypatch.setenv("ISOINDEX_DEVICE_LIBRARY", library)
    surface = contour_of(source_of(large_image()), [1])
    assert (report(output_of(surface), "Backend"), output_of(surface).GetNumberOfPoints()) == (
        "CPU",
        600,
    )
    surface.Backend = "CUDA"
    assert output_of(surface).GetNumberOfPoints() == 0
    said = messages.take()
    assert "Backend=CUDA cannot be used" in said
    assert "no NVIDIA driver" in said or "built without CUDA" in said
