"""A real key or click cancels a build in the GUI. A replayed one would go round Qt's filters."""

import pytest
from replay import Replay

INFORMATION = """
from paraview import util
util.SetOutputWholeExtent(self, [0, 1, 0, 1, 0, 1])
pipeline = self.GetExecutive()
for step in range(100):
    pipeline.GetOutputInformation(0).Append(pipeline.TIME_STEPS(), step)
pipeline.GetOutputInformation(0).Set(pipeline.TIME_RANGE(), [0, 99], 2)
"""

# The user acts at step 20, when the build has run for more than a second.
DATA = """
import numpy, subprocess, time
time.sleep(0.1)
output.SetExtent(0, 1, 0, 1, 0, 1)
output.PointData.append(numpy.arange(8.0), "f")
pipeline = self.GetExecutive()
if pipeline.GetOutputInformation(0).Get(pipeline.UPDATE_TIME_STEP()) == 20:
    window = ["xdotool", "search", "--onlyvisible", "--name", "^ParaView [0-9]"]
    lines = subprocess.check_output([*window, "getwindowgeometry", "--shell"], text=True).split()
    size = dict(line.split("=") for line in lines)
    for x in range(10, int(size["WIDTH"]) // 2, 10):
        window += ["mousemove", "--window", "%1", str(x), str(int(size["HEIGHT"]) - 16), *ACTION]
    subprocess.check_call(window)
"""


@pytest.mark.parametrize("action", ["click --delay 0 1", "key --window 0 Escape"])
def test_along_the_status_bar(tmp_path, index, action):
    script = f"ACTION = {action.split()}{DATA}"
    gui = Replay(tmp_path)
    gui.python("source = ProgrammableSource(OutputDataSetType='vtkImageData')")
    gui.python(f"source.ScriptRequestInformation = {INFORMATION!r}; source.Script = {script!r}")
    gui.python("source.UpdatePipeline()")
    gui.save_data(index)
    gui.play(error="cancelled")
    assert not (index / "manifest.json").exists()
