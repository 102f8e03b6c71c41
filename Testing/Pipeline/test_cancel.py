"""Queries and builds report their progress, and stop when they are told to."""

import pytest
from images import contour_of, indexed, make_image, output_of, source_of, waves
from paraview import servermanager

CAMERA = {"ViewDependent": 1, "CameraPosition": [0, 0, 200], "BatchSize": 8}


def cancel_at(algorithm, share):
    seen = []

    def note(*_):
        seen.append(algorithm.GetProgress())
        if share <= seen[-1] < 1:
            algorithm.SetAbortExecute(1)

    return seen, algorithm.AddObserver("ProgressEvent", note)


@pytest.mark.parametrize("options", [{}, CAMERA], ids=["whole", "culled"])
def test_a_query(index, messages, options):
    reader = indexed(index, make_image(waves((120, 100, 90))), MetaCellSize=8)
    surface = contour_of(reader, [0.1], NumberOfThreads=1, **options)
    seen, tag = cancel_at(surface.GetClientSideObject(), 0.05)
    assert output_of(surface).GetNumberOfCells() == 0
    assert "was cancelled" in messages.take()
    assert 0.05 <= max(share for share in seen if share < 1) < 0.2

    surface.GetClientSideObject().RemoveObserver(tag)
    surface.Isosurfaces = [0.2]
    assert output_of(surface).GetNumberOfCells() > 0


def test_a_build_leaves_the_old_index(index, messages):
    indexed(index, make_image(waves((9, 9, 9))))
    before = {file.name: file.read_bytes() for file in index.iterdir()}
    source = source_of(make_image(waves((150, 150, 150))))
    writer = servermanager.writers.IsoIndexWriter(Input=source, FileName=str(index), MemoryLimit=16)
    cancel_at(writer.GetClientSideObject(), 0.05)
    writer.Write()
    assert "was cancelled" in messages.take()
    assert {file.name: file.read_bytes() for file in index.iterdir()} == before
