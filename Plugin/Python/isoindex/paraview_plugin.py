"""IsoIndex for a ParaView that cannot load the compiled plugin. Load this file in Manage
Plugins."""

import sys
from pathlib import Path
from typing import Any

# ParaView's Python finds the package that this file is in, wherever pip has put it.
sys.path.append(str(Path(__file__).absolute().parents[1]))

import numpy as np
from paraview.util.vtkAlgorithm import VTKPythonAlgorithmBase, smdomain, smproperty, smproxy
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkDataObject
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline

import isoindex
from isoindex.grids import cells_of
from isoindex.index import with_axes
from isoindex.vtk_data import poly_data_of

NAMES_XML = """
<StringVectorProperty name="FieldNames" command="GetFieldNames"
  information_only="1" repeat_command="1"/>"""
FIELD_XML = """
<StringVectorProperty name="ContourBy" command="SetContourBy"
  number_of_elements="1" default_values="">
  <StringListDomain name="list">
    <RequiredProperties><Property name="FieldNames" function="ArrayList"/></RequiredProperties>
  </StringListDomain>
</StringVectorProperty>"""
ISOVALUES_XML = """
<DoubleVectorProperty name="Isosurfaces" command="AddIsovalue" clean_command="ClearIsovalues"
  repeat_command="1" number_of_elements_per_command="1" number_of_elements="0">
  <Documentation>With none, the surface is at the middle of the field's range.</Documentation>
  <Hints><ShowLabel/></Hints>
</DoubleVectorProperty>"""


@smproxy.reader(
    name="IsoIndexContour",
    label="IsoIndex Contour",
    extensions="isoindex",
    file_description="IsoIndex Contour",
    is_directory=True,
)
class IsoIndexContour(VTKPythonAlgorithmBase):
    """The isosurface of an index, at each of its times."""

    def __init__(self) -> None:
        super().__init__(nInputPorts=0, nOutputPorts=1, outputType="vtkPolyData")
        self.index: isoindex.Index | None = None
        self.field = ""
        self.isovalues: list[float] = []

    @smproperty.stringvector(name="FileName", panel_visibility="never")
    @smdomain.filelist()
    def SetFileName(self, path: str | None) -> None:
        self.index = isoindex.open(path) if path and path != "None" else None
        self.Modified()

    @smproperty.doublevector(
        name="TimestepValues", information_only="1", si_class="vtkSITimeStepsProperty"
    )
    def GetTimestepValues(self) -> list[float]:
        return self.index.times if self.index else []

    @smproperty.xml(NAMES_XML)
    def GetFieldNames(self) -> list[str]:
        return self.index.fields if self.index else []

    @smproperty.xml(FIELD_XML)
    def SetContourBy(self, name: str | None) -> None:
        self.field = name or ""
        self.Modified()

    @smproperty.xml(ISOVALUES_XML)
    def AddIsovalue(self, value: float) -> None:
        self.isovalues.append(value)
        self.Modified()

    def ClearIsovalues(self) -> None:
        self.isovalues = []
        self.Modified()

    def RequestInformation(self, _request: Any, _inputs: Any, outputs: Any) -> int:
        port, times = outputs.GetInformationObject(0), self.GetTimestepValues()
        port.Remove(Pipeline.TIME_STEPS())
        port.Remove(Pipeline.TIME_RANGE())
        if times:
            port.Set(Pipeline.TIME_STEPS(), times, len(times))
            port.Set(Pipeline.TIME_RANGE(), [times[0], times[-1]], 2)
        return 1

    def RequestData(self, _request: Any, _inputs: Any, outputs: Any) -> int:
        if not self.index:
            return 1
        port = outputs.GetInformationObject(0)
        time = (
            port.Get(Pipeline.UPDATE_TIME_STEP()) if port.Has(Pipeline.UPDATE_TIME_STEP()) else None
        )
        field = self.field or self.index.fields[0]
        middles = [sum(info.range) / 2 for info in self.index.describe() if info.name == field]
        surface = self.index.contour(field, self.isovalues or middles[:1], time=time)
        self.shown = poly_data_of(surface)
        vtkDataObject.GetData(port).ShallowCopy(self.shown)
        return 1


def fields_of(arrays: Any, shape: tuple[int, ...]) -> dict[str, Any]:
    numeric = [arrays.GetArray(number) for number in range(arrays.GetNumberOfArrays())]
    return {
        array.GetName(): with_axes(vtk_to_numpy(array), shape)
        for array in numeric
        if array is not None and array.GetName()
    }


def add_step(writer: isoindex.Writer, grid: Any, time: float | None) -> None:
    ends = np.reshape(grid.GetExtent(), (3, 2))
    shape = tuple(ends[:, 1] - ends[:, 0] + 1)
    at_points, at_cells = (
        fields_of(grid.GetPointData(), shape),
        fields_of(grid.GetCellData(), cells_of(shape)),
    )
    ghosts = [fields.pop("vtkGhostType", 0) for fields in (at_points, at_cells)]
    if any(map(np.any, ghosts)):
        raise isoindex.Error("Hidden and ghost cells need the compiled plugin.")
    placing: dict[str, Any]
    if grid.IsA("vtkImageData"):
        placing = {
            "origin": grid.GetPoint(0),
            "spacing": grid.GetSpacing(),
            "direction": grid.GetDirectionMatrix().GetData(),
        }
    elif grid.IsA("vtkRectilinearGrid"):
        placing = {
            "axes": [vtk_to_numpy(getattr(grid, f"Get{name}Coordinates")()) for name in "XYZ"]
        }
    else:
        placing = {"points": with_axes(vtk_to_numpy(grid.GetPoints().GetData()), shape)}
    writer.add_step(at_points, time, cell_fields=at_cells, **placing)


@smproxy.writer(
    name="IsoIndexPythonWriter",
    extensions="isoindex",
    file_description="IsoIndex Directory",
    support_reload=False,
)
@smproperty.input(name="Input", port_index=0)
@smdomain.datatype(
    dataTypes=["vtkImageData", "vtkRectilinearGrid", "vtkStructuredGrid"],
    composite_data_supported=False,
)
class IsoIndexPythonWriter(VTKPythonAlgorithmBase):
    """Writes all time steps of a structured grid."""

    def __init__(self) -> None:
        super().__init__(nInputPorts=1, nOutputPorts=0, inputType="vtkDataSet")
        self.path = ""

    @smproperty.stringvector(name="FileName", panel_visibility="never")
    @smdomain.filelist()
    def SetFileName(self, path: str) -> None:
        self.path = path

    def Write(self) -> None:
        source = self.GetInputAlgorithm()
        source.UpdateInformation()
        port = self.GetInputInformation()
        with isoindex.Writer(self.path) as writer:
            for time in port.Get(Pipeline.TIME_STEPS()) or [None]:
                source.UpdateTimeStep(time or 0)
                add_step(writer, self.GetInputDataObject(0, 0), time)
