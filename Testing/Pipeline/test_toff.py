"""Toff files: read whole by the reader, and as a stream by the writer."""

import numpy as np
import pytest
from contours import assert_agrees, values_of, vtk_contour
from datasets import cells_of, mesh_of, positions_of, ripple, with_field, write_toff
from images import contour_of, output_of, write_index
from paraview import simple
from vtkmodules.vtkCommonDataModel import VTK_TETRA

CLEAN = "5 2\n0 0 0 150\n1 0 0 1e-102\n0 1 0 2\n0 0 1 -3\n1 1 1 4.5\n0 1 2 3\n1 2 3 4\n"


def opened(path, text):
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return simple.OpenDataFile(str(path))


@pytest.mark.parametrize("limit", [1, 512])
def test_the_writer_streams_the_file_and_never_runs_the_reader(tmp_path, index, limit):
    mesh = mesh_of(VTK_TETRA, 26)
    reader = simple.OpenDataFile(str(write_toff(tmp_path / "a.toff", mesh)))
    write_index(index, reader, MemoryLimit=limit)
    assert reader.GetClientSideObject().GetOutput().GetNumberOfPoints() == 0
    surface = output_of(contour_of(simple.OpenDataFile(str(index)), [0.7], "scalars"))
    expected = vtk_contour(mesh, [0.7])
    assert_agrees(surface, expected)
    assert surface.GetNumberOfPoints() == expected.GetNumberOfPoints()


def test_a_series_is_read_and_indexed_step_by_step(tmp_path, index):
    meshes = [with_field(mesh_of(VTK_TETRA, 4), lambda at, t=t: ripple(at, t)) for t in range(3)]
    files = [str(write_toff(tmp_path / f"a{t}.toff", mesh)) for t, mesh in enumerate(meshes)]
    reader = simple.OpenDataFile(files)
    simple.SaveData(str(index), reader)
    for source in (reader, simple.OpenDataFile(str(index))):
        assert list(source.TimestepValues) == [0, 1, 2]
        for time, mesh in enumerate(meshes):
            surface = output_of(contour_of(source, [0.4], "scalars"), time)
            assert_agrees(surface, vtk_contour(mesh, [0.4]))


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.rstrip(),
        "\ufeff" + CLEAN.replace("\n", "\r\n"),
        "# a mesh\n\nTOFF\n" + CLEAN.replace(" ", "\t").replace("\n", "  # note\n\n"),
        CLEAN.replace("150", "+1.5D+02").replace("1e-102", "1.0-102"),
        CLEAN.replace("0 1 2 3\n1 2 3 4", "4 0 1 2 3\n4 1 2 3 4"),
    ],
)
def test_spellings(tmp_path, text):
    mesh = output_of(opened(tmp_path / "a.toff", text))
    assert list(values_of(mesh.GetPointData(), "scalars")) == [150, 1e-102, 2, -3, 4.5]
    assert np.array_equal(positions_of(mesh)[4], [1, 1, 1])
    assert list(cells_of(mesh)[1]) == [0, 1, 2, 3, 1, 2, 3, 4]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (CLEAN.replace("3 4\n", "3 5\n"), 8, "the index 5 is out of range"),
        (CLEAN.replace("0 1 2 3\n", "0 1 -2 3\n"), 7, "the index -2 is out of range"),
        (CLEAN.replace("1 2 3 4\n", ""), 7, "ends after 1 of its 2 tetrahedra"),
        (CLEAN[:14], 2, "ends after 1 of its 5 vertices"),
        (CLEAN[:-3], 8, "a tetrahedron needs 4 indices"),
        (CLEAN.replace("0 1 0 2", "0 1 0"), 4, "a vertex needs"),
        (CLEAN.replace("4.5", "4.5x"), 6, '"4.5x" is not a number'),
        (CLEAN.replace("3 4\n", "3 4.0\n"), 8, '"4.0" is not a whole number'),
        (CLEAN + "0 1 2 4\n", 9, "more after the last"),
        (CLEAN.replace("5 2", "99999999999999 2"), 8, "ends after 7 of its"),
        ("", 1, "starts with its numbers"),
        (CLEAN.encode("utf-16"), 1, "is in UTF-16"),
        ("x" * (2**20 + 5), 1, "longer than 1 MiB"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_fault_is_reported_with_its_line(tmp_path, index, messages, text, line, cause):
    reader = opened(tmp_path / "a.toff", text)
    for action in (lambda: write_index(index, reader), reader.UpdatePipeline):
        action()
        message = messages.take()
        assert f"{tmp_path / 'a.toff'}, line {line}: " in message
        assert cause in message
    assert not index.exists()
    assert output_of(reader).GetNumberOfPoints() == 0
