"""Dragging the slider, indexing files from the menu, and how the GUI presents an index."""

import json

import pytest
from datasets import attach, image, positions_of
from images import indexed, make_image, source_of, waves, write_xml
from meshes import flying_edges
from replay import PROPERTIES, WINDOW, Replay
from stored import assert_derived, data_of, flow, names_in
from views import read_picture, unlike

SLIDER = f"{PROPERTIES}/ContourValues/Slider"
WRITER = f"{WINDOW}/WriterSettingsDialog/scrollArea/qt_scrollarea_viewport/Container/ProxyWidget"
LARGE = (131, 97, 90)

# It looks at the filter's output as it is, with no render and no new consumer.
NOTE = """
import json, pathlib
notes = {}
def note(name, *more):
    contour = FindSource("IndexedContour1")
    output = contour.GetClientSideObject().GetOutputDataObject(0)
    preview = output.GetFieldData().GetArray("Preview").GetValue(0)
    notes[name] = [contour.Isosurfaces[0], preview, output.GetNumberOfCells(), *more]
    pathlib.Path(folder, "notes.json").write_text(json.dumps(notes))
"""


@pytest.fixture
def gui(tmp_path, index):
    """A contour whose exact surface is too large for a drag. The slider's handle is at its
    left end."""
    indexed(index, make_image(waves(LARGE)))
    made = Replay(tmp_path)
    made.open(index)
    made.add_contour()
    made.python(
        f"folder = {str(tmp_path)!r}; exec({NOTE!r}); GetActiveSource().PreviewTriangles = 5000"
    )
    made.do(SLIDER, "set_int", 0)
    made.settle(2)
    return made


def drag(gui, *places):
    gui.do(SLIDER, "mousePress", "1,1,0,5,7")
    for x in places:
        gui.do(SLIDER, "mouseMove", f"1,1,0,{x},7")
        gui.settle(2)


def release(gui):
    gui.do(SLIDER, "mouseRelease", "1,0,0,0,7")
    gui.settle(2)


def notes_of(gui):
    gui.play()
    return json.loads((gui.folder / "notes.json").read_text())


def exact_count(isovalue):
    return flying_edges(make_image(waves(LARGE)), [isovalue]).GetNumberOfCells()


def test_a_drag_shows_previews_and_is_one_line_of_a_trace(gui):
    gui.python("from paraview import smtrace; trace = smtrace.start_trace()")
    drag(gui, 60, 80, 100)
    gui.do(SLIDER, "set_int", 330)  # Where a pixel leads depends on the panel's width.
    gui.settle(2)
    gui.expect(f"{PROPERTIES}/ContourValues/PreviewNote", "text", "Preview, with a stride of 12")
    gui.python("note('dragged')")
    release(gui)
    gui.expect(f"{PROPERTIES}/ContourValues/PreviewNote", "text", "")
    gui.python("note('released', smtrace.stop_trace())")
    notes = notes_of(gui)
    isovalue, preview, count, trace = notes["released"]
    assert (preview, count) == (0, exact_count(isovalue))
    assert notes["dragged"][:2] == [isovalue, 1]
    assert 0 < notes["dragged"][2] <= 5000
    assert trace.count(".Isosurfaces = ") == 1
    assert "Preview" not in trace


def test_a_drag_is_one_step_of_undo(gui):
    """A command in the Python shell would clear the steps."""
    drag(gui, 60, 80, 100)
    release(gui)
    gui.do(f"{WINDOW}/menubar/menu_Edit", "activate", "actionEditUndo")
    gui.settle(2)
    gui.expect(SLIDER, "value", 0)
    gui.play()


def test_a_screenshot_during_a_drag_is_exact(gui):
    gui.python("GetDisplayProperties().ColorArrayName = ['POINTS', '']")  # Apply rescales colours.
    drag(gui, 100)
    gui.python("note('dragged'); SaveScreenshot(folder + '/during.png')")
    release(gui)
    gui.python("SaveScreenshot(folder + '/after.png')")
    assert notes_of(gui)["dragged"][1] == 1
    assert unlike(*(read_picture(gui.folder / f"{name}.png") for name in ("during", "after"))) == 0


def test_a_surface_that_feeds_a_filter_is_exact_during_a_drag(gui):
    gui.python(
        "contour = GetActiveSource(); Show(Outline(Input=contour)); SetActiveSource(contour)"
    )
    drag(gui, 100)
    gui.python("note('dragged')")
    release(gui)
    isovalue, preview, count = notes_of(gui)["dragged"]
    assert (preview, count) == (0, exact_count(isovalue))


def test_the_wheel_leaves_the_slider_alone(gui):
    gui.do(SLIDER, "mouseWheel", "120,0,0,50,7")
    gui.expect(SLIDER, "value", 0)
    gui.play()


def test_a_reader_is_named_and_described_as_its_index(tmp_path, index):
    indexed(index, image((30, 20, 10)))
    gui = Replay(tmp_path)
    gui.open(index / "manifest.json")
    gui.settle(2)
    gui.python(f"print(list(GetSources())[0][0], file=open({str(tmp_path / 'name')!r}, 'w'))")
    tab = f"{WINDOW}/informationDock/informationWidgetFrame/informationScrollArea"
    tab += "/qt_scrollarea_viewport/informationWidget"
    gui.expect(f"{tab}/dataType", "text", "Index of Image, 30 x 20 x 10")
    gui.expect(f"{tab}/pointCount", "text", "6,000")
    gui.play()
    assert (tmp_path / "name").read_text().strip() == index.name


def with_flow():
    data = image((12, 11, 10))
    attach(data.GetPointData(), "U", flow(positions_of(data)))
    return data


def test_the_writers_dialog_starts_with_all_fields_ticked(tmp_path, index):
    gui = Replay(tmp_path)
    gui.open(write_xml(tmp_path / "a.vti", with_flow()))
    fields = f"{WRITER}/Fields/FieldList"
    gui.save_data(index, lambda: gui.toggle(fields, 0))
    gui.play()
    assert names_in(data_of(index).GetPointData()) == {"f"}


def test_the_writers_dialog_takes_several_derived_fields(tmp_path, index):
    gui = Replay(tmp_path)
    gui.open(write_xml(tmp_path / "a.vti", with_flow()))
    derive = f"{WRITER}/Derive/FieldList"
    gui.save_data(index, lambda: [gui.toggle(derive, row) for row in (0, 2)])
    gui.play()
    assert names_in(data_of(index).GetPointData()) == {"f", "U", "Q Criterion", "Divergence"}


def index_files(gui, file, *ticked):
    gui.do(f"{WINDOW}/menubar/menu_File", "activate", "actionIndexFiles")
    gui.do(f"{WINDOW}/IndexFilesChooser", "filesSelected", file)
    for name in ticked:
        gui.do(f"{WINDOW}/IndexFilesDialog/{name}", "set_boolean", "true")
    gui.do(f"{WINDOW}/IndexFilesDialog/Index", "key", 16777220)  # Return.


def test_files_are_indexed_without_being_opened(tmp_path):
    gui = Replay(tmp_path)
    index_files(
        gui,
        write_xml(tmp_path / "-a b.vti", data := with_flow()),
        "q-criterion",
        "vorticity",
        "divergence",
    )
    gui.python(f"exec({WAIT!r})")
    gui.settle()
    gui.python(
        f"__import__('pathlib').Path({str(tmp_path / 'open')!r}).write_text(repr([key[0] "
        "for key in GetSources()]))"
    )
    gui.play()
    assert (tmp_path / "open").read_text() == repr(["-a b.isoindex"])
    assert_derived(data_of(tmp_path / "-a b.isoindex"), source_of(data))


# Until the command has ended, which leaves it a zombie while the GUI handles no events.
WAIT = """
import os, pathlib, time
def is_running():
    lists = pathlib.Path("/proc/self/task").glob("*/children")
    pids = " ".join(file.read_text() for file in lists).split()
    return any(b"--progress" in pathlib.Path("/proc", pid, "cmdline").read_bytes() for pid in pids)
while is_running():
    time.sleep(0.05)
"""


def test_a_cancelled_build_leaves_nothing(tmp_path):
    (file := tmp_path / "large.nrrd").write_text(
        "NRRD0004\ntype: float\ndimension: 3\nsizes: 4000 4000 500\nspacings: 1 1 "
        "1\nendian: little\nencoding: raw\n\n"
    )
    with file.open("ab") as sparse:
        sparse.truncate(file.stat().st_size + 4 * 4000 * 4000 * 500)
    gui = Replay(tmp_path)
    index_files(gui, file)
    started = f"while not __import__('os').path.exists({str(tmp_path / 'large.isoindex')!r}): pass"
    gui.python(f"exec({started!r})")
    gui.do(f"{WINDOW}/IndexFilesProgress/1QPushButton0", "activate")
    gui.python(f"exec({WAIT!r})")
    gui.settle()
    gui.play()
    assert not (tmp_path / "large.isoindex").exists()
