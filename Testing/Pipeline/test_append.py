"""Steps are added to an index, and a build that was interrupted goes on."""

import json
import os
import signal
import subprocess
import time

import pytest
from contours import bytes_of
from datasets import curvilinear, image, mesh_of, ripple, with_field
from images import (
    STRUCTURES,
    contour_of,
    output_of,
    report,
    source_of,
    write_index,
    write_pvd,
    write_xml,
)
from paraview import simple
from programs import ENVIRONMENT, isoindex
from vtkmodules.vtkCommonDataModel import VTK_TETRA

KINDS = {
    "image": lambda: image((14, 12, 11)),
    "curvilinear": lambda: curvilinear((14, 12, 11)),
    "mesh": lambda: mesh_of(VTK_TETRA, 5),
}


def step(number, kind="image"):
    return with_field(KINDS[kind](), lambda at: ripple(at, 0.3 * number))


def series(folder, numbers, kind="image", times=None):
    steps = {float(t): step(n, kind) for t, n in zip(times or numbers, numbers, strict=True)}
    name = "_".join(map(str, numbers))
    return simple.OpenDataFile(str(write_pvd(folder / f"{name}.pvd", steps)))


def surfaces_of(index):
    reader = simple.OpenDataFile(str(index))
    surface = contour_of(reader, [0.1])
    return {time: hash(bytes_of(output_of(surface, time))) for time in reader.TimestepValues}


def built_at_once(folder, count, kind="image", **options):
    write_index(folder / "once.isoindex", series(folder, range(count), kind), **options)
    surfaces = surfaces_of(folder / "once.isoindex")
    assert len(set(surfaces.values())) == count
    return surfaces


def contents(index):
    return {file.name: file.read_bytes() for file in index.iterdir()}


def watch_times(source):
    times = set()

    def note(algorithm, _event):
        times.add(
            algorithm.GetOutputInformation(0).Get(algorithm.GetExecutive().UPDATE_TIME_STEP())
        )

    source.GetClientSideObject().AddObserver("EndEvent", note)
    return times


@pytest.mark.parametrize("structure", STRUCTURES)
@pytest.mark.parametrize("kind", KINDS)
def test_an_appended_index_gives_the_surfaces_of_one_built_at_once(
    tmp_path, index, kind, structure
):
    options = {"Structure": structure, "MetaCellSize": 3}
    write_index(index, series(tmp_path, [0, 1], kind), Append=1, **options)
    before = contents(index)
    write_index(index, series(tmp_path, [0, 1, 2], kind), Append=1)
    write_index(index, series(tmp_path, [3, 4], kind), Append=1, MemoryLimit=1)
    write_index(index, source_of(step(5, kind)), Append=1)
    assert surfaces_of(index) == built_at_once(tmp_path, 6, kind, **options)

    after = contents(index)
    assert after.keys() == before.keys()
    assert all(after[name].startswith(before[name]) for name in before if name.endswith(".bin"))
    sizes = [
        next(folder.glob("values*")).stat().st_size
        for folder in (index, tmp_path / "once.isoindex")
    ]
    assert sizes[0] == sizes[1]  # So the geometry is there once.


def test_an_open_reader_goes_on_and_sees_new_steps_after_a_reload(tmp_path, index):
    expected = built_at_once(tmp_path, 4)
    write_index(index, series(tmp_path, [0, 1]))
    reader = simple.OpenDataFile(str(index))
    surface = contour_of(reader, [0.1])
    output_of(surface, 0.0)
    write_index(index, series(tmp_path, [2, 3]), Append=1)
    assert list(reader.TimestepValues) == [0, 1]
    assert hash(bytes_of(output_of(surface, 1.0))) == expected[1.0]
    simple.ReloadFiles(reader)
    assert list(reader.TimestepValues) == [0, 1, 2, 3]
    assert hash(bytes_of(output_of(surface, 3.0))) == expected[3.0]


@pytest.mark.parametrize(
    ("numbers", "times", "options", "cause"),
    [
        ([2, 3, 4], [0, 1, 2], {}, "at time 1 is not the one that the index has"),
        ([0, 3], [0.5, 3], {}, "at time 0.5 would lie before"),
        ([2, 3], None, {"Structure": "PTOT"}, "was built with the Structure TimeTree"),
        ([2, 3], None, {"MetaCellSize": 5}, "was built with the MetaCellSize"),
        ([2, 3], None, {"Fields": ["g"]}, "another choice of Fields"),
    ],
)
def test_steps_that_do_not_fit_are_refused(
    tmp_path, index, messages, numbers, times, options, cause
):
    write_index(index, series(tmp_path, [0, 1]), Structure="TimeTree")
    before = contents(index)
    write_index(index, series(tmp_path, numbers, times=times), Append=1, **options)
    text = messages.take()
    assert str(index) in text
    assert cause in text
    assert contents(index) == before


def test_appended_steps_keep_to_the_chosen_fields(index):
    data = step(0)
    other = step(1).GetPointData().GetArray("f")
    other.SetName("g")
    data.GetPointData().AddArray(other)
    write_index(index, source_of(data), Fields=["g"])
    write_index(index, source_of(data), Append=1)
    reader = simple.OpenDataFile(str(index))
    assert output_of(reader, 1.0).GetPointData().GetNumberOfArrays() == 1
    assert report(output_of(contour_of(reader, [0.1], "g"), 1.0), "MetaCellsActive") > 0


@pytest.mark.parametrize("structure", STRUCTURES)
def test_a_failed_build_resumes_at_the_first_missing_step(tmp_path, index, messages, structure):
    expected = built_at_once(tmp_path, 5)
    file = tmp_path / "0_1_2_3_4_3.vti"
    whole = file.read_bytes()
    file.write_bytes(whole[:-2000])
    write_index(index, simple.OpenDataFile(str(tmp_path / "0_1_2_3_4.pvd")), Structure=structure)
    assert "was not written" in messages.take()
    simple.IsoIndexReader(FileName=str(index)).UpdatePipeline()
    assert "is not finished" in messages.take()

    file.write_bytes(whole)
    source = simple.OpenDataFile(str(tmp_path / "0_1_2_3_4.pvd"))
    times = watch_times(source)
    write_index(index, source, Append=1)
    assert times == {2, 3, 4}  # The last stored step is looked at, to know that it is the same.
    assert surfaces_of(index) == expected
    assert len(contents(index)) == 3


def test_the_command_resumes_after_a_kill(tmp_path, index):
    files = [write_xml(tmp_path / f"step{n}.vti", step(n)) for n in range(6)]
    whole = files[4].read_bytes()
    files[4].unlink()
    os.mkfifo(files[4])  # The build waits here for ever.
    words = [os.environ["ISOINDEX_COMMAND"], "build", *files, "-o", index, "--structure", "ptot"]
    with subprocess.Popen(words, env=ENVIRONMENT, start_new_session=True) as build:
        try:
            deadline, checkpoint = time.monotonic() + 100, index / "unfinished.json"
            while not checkpoint.exists() or len(json.loads(checkpoint.read_text())["steps"]) < 4:
                assert time.monotonic() < deadline
                assert build.poll() is None
                time.sleep(0.05)
        finally:
            os.killpg(build.pid, signal.SIGKILL)
    files[4].unlink()
    files[4].write_bytes(whole)
    assert "6 steps" in isoindex(*words[1:], "--append").stdout
    assert surfaces_of(index) == built_at_once(tmp_path, 6)
