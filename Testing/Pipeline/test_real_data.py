"""Real scans, by an index and by a full scan, against vtkFlyingEdges3D."""

import pytest
from images import AUTOMATIC, contour_of, output_of, report, write_index
from meshes import assert_same_mesh, flying_edges
from paraview import simple

# The second isovalue of each integer scan equals many samples.
SCANS = [
    ("ch2better/ch2better.vti", "scalars", [60.5, 110]),
    ("inia19/inia19-t1-brain.vti", "scalars", [80.25, 150]),
    ("headsq/quarter.nhdr", "ImageFile", [500.5, 1150]),
    ("ironprot/ironProt.vtk", "scalars", [128.5, 64]),
    ("ct_pitch/CT_pitch.vti", "scalars", [100.5, 160]),
]


@pytest.mark.parametrize(("file", "field", "isovalues"), SCANS, ids=[scan[0] for scan in SCANS])
def test_scan(data, index, file, field, isovalues):
    source = simple.OpenDataFile(str(data / file))
    write_index(index, source, MemoryLimit=16)
    reader = simple.OpenDataFile(str(index))
    for isovalue in isovalues:
        expected = flying_edges(output_of(source), [isovalue], field)
        for method, given in ((AUTOMATIC, reader), ("FlyingEdges", source)):
            surface = output_of(contour_of(given, [isovalue], field))
            assert report(surface, "Method") == method
            assert_same_mesh(surface, expected)
