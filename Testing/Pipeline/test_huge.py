"""More points than 32 bits count. It takes minutes, so it runs only with ISOINDEX_SLOW=1."""

import os

import numpy as np
import pytest
from images import contour_of, make_image, output_of, report, source_of
from meshes import assert_same_mesh, flying_edges
from paraview import simple
from programs import isoindex
from views import radii
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkImageData

pytestmark = pytest.mark.skipif(
    not os.environ.get("ISOINDEX_SLOW"), reason="ISOINDEX_SLOW is not set"
)
BLOB = np.uint8(np.clip(250 * (0.9 - radii(40)), 0, 255))


@pytest.mark.parametrize(("shape", "bits"), [((1400, 1300, 1250), 31), ((1700, 1650, 1600), 32)])
def test_a_blob_in_the_far_corner_of_a_sparse_file(tmp_path, index, shape, bits):
    first = [n - len(BLOB) for n in shape]
    assert first[2] * shape[0] * shape[1] > 2**bits
    values = np.memmap(tmp_path / "a.raw", "u1", "w+", shape=shape[::-1])
    values[first[2] :, first[1] :, first[0] :] = BLOB
    values.flush()
    expected = flying_edges(make_image(BLOB, first=first), [60.5])

    isoindex(
        "build",
        tmp_path / "a.raw",
        "-o",
        index,
        "--shape",
        *shape,
        "--type",
        "uint8",
        "--name",
        "f",
    )
    surface = output_of(contour_of(simple.OpenDataFile(str(index)), [60.5]))
    assert_same_mesh(surface, expected)
    assert report(surface, "MetaCellsRead") <= 64

    image = vtkImageData()
    image.SetDimensions(shape)
    image.GetPointData().SetScalars(numpy_to_vtk(values.reshape(-1)))
    image.GetPointData().GetScalars().SetName("f")
    assert_same_mesh(output_of(contour_of(source_of(image), [60.5])), expected)
