"""ParaView with the plugin loaded, and a watch on its messages."""

import logging
import os
from pathlib import Path

import pytest
from images import configure, delete_sources
from paraview import simple
from vtkmodules.util.misc import calldata_type
from vtkmodules.vtkCommonCore import VTK_STRING, vtkLogger, vtkOutputWindow

pytest.register_assert_rewrite("amr", "contours", "meshes", "programs", "spheres")
simple.LoadPlugin(os.environ["ISOINDEX_PLUGIN"], ns=vars(simple))
logging.getLogger("paraview").setLevel(logging.WARNING)
vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_OFF)


class Messages:
    def __init__(self):
        self.texts = []

    def take(self):
        """All errors and warnings since the last call. A test must take those that it causes."""
        text = "\n".join(self.texts)
        self.texts.clear()
        return text


@pytest.fixture(autouse=True)
def messages():
    seen = Messages()

    @calldata_type(VTK_STRING)
    def note(_window, _event, text):
        seen.texts.append(os.fsdecode(text))

    window = vtkOutputWindow.GetInstance()
    window.SetDisplayModeToNever()
    tags = [window.AddObserver(event, note) for event in ("ErrorEvent", "WarningEvent")]
    yield seen
    for tag in tags:
        window.RemoveObserver(tag)
    delete_sources()
    assert seen.take() == ""


@pytest.fixture
def index(tmp_path):
    return tmp_path / "run.isoindex"


@pytest.fixture
def data():
    folder = os.environ.get("ISOINDEX_DATA_DIR")
    if not folder:
        pytest.skip("ISOINDEX_DATA_DIR is not set")
    return Path(folder)


@pytest.fixture
def view():
    made = simple.CreateView("RenderView")
    configure(made, ViewSize=[331, 257], OrientationAxesVisibility=0, UseFXAA=0)
    simple.Render(made)  # The first render of a script resets the camera.
    yield made
    delete_sources()
    simple.Delete(made)


@pytest.fixture
def _emulated_device(monkeypatch):
    if not (library := os.environ["ISOINDEX_EMULATED_DEVICE"]):
        pytest.skip("the build found no Thrust")
    monkeypatch.setenv("ISOINDEX_DEVICE_LIBRARY", library)
