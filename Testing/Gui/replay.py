"""Writes a user's clicks as a ParaView test script, and plays it in the real GUI."""

import os
import re
from pathlib import Path
from xml.etree import ElementTree

from programs import run

ERROR = r"ERR\||critical:"  # From VTK, and from Qt.
WINDOW = "pqClientMainWindow"
PANEL = f"{WINDOW}/propertiesDock/propertiesPanel"
PROPERTIES = f"{PANEL}/scrollArea/qt_scrollarea_viewport/scrollAreaWidgetContents"
PROPERTIES += "/PropertiesFrame/ProxyPanel"


# Debian 13's ParaView lacks this module of its own, and crashes in the panel of any script.
FORMATTER = (
    "import sys, types, pygments.formatters as known; "
    "sys.modules['pygments.formatters.redtabhtml'] = "
    "types.SimpleNamespace(RedTabHtmlFormatter=known.HtmlFormatter)"
)


class Replay:
    def __init__(self, folder):
        self.folder = folder
        self.has_shell = False
        self.events = ElementTree.Element("pqevents")

    def do(self, widget, command, arguments=""):
        attributes = {"object": widget, "command": command, "arguments": str(arguments)}
        ElementTree.SubElement(self.events, "pqevent", attributes)

    def expect(self, widget, name, value):
        attributes = {"object": widget, "property": name, "arguments": str(value)}
        ElementTree.SubElement(self.events, "pqcheck", attributes)

    def toggle(self, items, row):
        """The space bar on a row of a list."""
        self.do(items, "currentChanged", f"/{row}|0")
        self.do(items, "keyEvent", "6,32,0, ,0,1")

    def apply(self):
        self.do(f"{PANEL}/Accept", "activate")

    def open(self, path):
        self.do(f"{WINDOW}/menubar/menu_File", "activate", "actionFileOpen")
        self.do(f"{WINDOW}/FileOpenDialog", "filesSelected", path)
        self.apply()

    def save_data(self, path, in_dialog=lambda: None):
        self.do(f"{WINDOW}/menubar/menu_File", "activate", "actionFileSaveData")
        self.do(f"{WINDOW}/FileSaveDialog", "filesSelected", path)
        in_dialog()
        self.do(f"{WINDOW}/WriterSettingsDialog/widget/OKButton", "activate")

    def add_contour(self):
        self.do(f"{WINDOW}/menubar", "activate", "menuFilters")
        self.do(f"{WINDOW}/menubar/menuFilters/IsoIndex", "activate", "IndexedContour")
        self.apply()

    def settle(self, turns=20):
        """Each pause is at least one turn of the event loop, however slow the machine is."""
        for _ in range(turns):
            self.do(WINDOW, "pause", 50)

    def python(self, code):
        if not self.has_shell:
            self.do(f"{WINDOW}/menubar/menu_View", "activate", "Python Shell")
            self.has_shell = True
            self.python(FORMATTER)
        self.do(f"{WINDOW}/pythonShellDock/pythonShell/consoleWidget", "executeCommand", code)

    def play(self, error=None):
        """ParaView's exit code tells whether each widget was found and each check held."""
        script = self.folder / "replay.xml"
        ElementTree.ElementTree(self.events).write(script)
        paraview = [os.environ["ISOINDEX_PARAVIEW"], "--dr", f"--test-script={script}", "--exit"]
        plugins = Path(os.environ["ISOINDEX_PLUGIN"]).parent
        result = run(paraview, PV_PLUGIN_PATH=str(plugins))
        errors = [line for line in result.stderr.splitlines() if re.search(ERROR, line)]
        assert len(errors) == (error is not None), result.stderr
        assert all(error in line for line in errors), result.stderr
