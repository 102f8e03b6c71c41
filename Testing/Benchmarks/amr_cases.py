"""AMR data with cell fields: scans and steps, against a uniform grid and against VTK."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import hierarchies
import volumes
from report import MIB, Result, limit_table, median_of, report_limit, row, table, verdict
from setting import Setting, drag_around, size_of
from sides import Ours, Peer
from volumes import Formula
from vtkmodules import vtkFiltersAMR, vtkFiltersCore
from vtkmodules.vtkIOXML import vtkXMLImageDataReader, vtkXMLUniformGridAMRReader

FIELDS = {"shell": (volumes.shell, 3.0), "syn": (volumes.syn, 1.5)}
GROWTH = {"shell": -2, "syn": 2}  # About the power of the scale that the triangles follow.


def scaled(formula: Formula, scale: float) -> Formula:
    return lambda x, y, z, t: formula(scale * x, scale * y, scale * z, t)


def read_amr(file: Path) -> Any:
    reader = vtkXMLUniformGridAMRReader(file_name=str(file), maximum_levels_to_read_by_default=0)
    reader.Update()
    return reader.GetOutputDataObject(0)


def read_boxes(file: Path) -> list[Any]:
    """Far quicker than VTK's AMR reader, which also marks the cells under finer ones."""
    reader, boxes = vtkXMLImageDataReader(), []
    for path in file.parent.glob("*.vti"):
        reader.SetFileName(str(path))
        reader.Update()
        boxes.append(reader.GetOutput().NewInstance())
        boxes[-1].ShallowCopy(reader.GetOutput())
    return boxes


def contour_each_box(boxes: list[Any], isovalue: float) -> int:
    """VTK's quickest way. It leaves cracks, and also contours the cells under finer ones."""
    averaged = vtkFiltersCore.vtkCellDataToPointData()
    surface = vtkFiltersCore.vtkFlyingEdges3D(
        input_connection=averaged.output_port, compute_normals=True
    )
    surface.SetValue(0, isovalue)
    triangles = 0
    for box in boxes:
        values = box.GetCellData().GetScalars()
        values.Modified()
        low, high = values.GetRange()
        if low < isovalue <= high:
            averaged.SetInputData(box)
            surface.Update()
            triangles += surface.GetOutput().GetNumberOfPolys()
    return triangles


def contour_without_cracks(amr: Any, isovalue: float) -> int:
    """The filter's surface of a cell field is wrong, so the field is averaged first."""
    averaged = vtkFiltersCore.vtkCellDataToPointData()
    averaged.SetInputDataObject(amr)
    surface = vtkFiltersAMR.vtkAMRContourFilter(
        input_connection=averaged.output_port, compute_normals=True
    )
    surface.SetInputArrayToProcess(0, 0, 0, 0, "f")
    surface.SetValue(0, isovalue)
    surface.Update()
    return int(surface.GetOutputDataObject(0).GetNumberOfCells())


def timed(contour: Callable[..., int], *arguments: Any) -> Result:
    start = time.perf_counter()
    return {"triangles": contour(*arguments), "seconds": time.perf_counter() - start}


def report(case: str, pairs: list[tuple[Result, Result]], target: float | None) -> None:
    """The sides' methods differ, and so do their triangles."""
    sides = [list(side) for side in zip(*pairs, strict=True)]
    ratio = median_of(sides[1], "seconds") / median_of(sides[0], "seconds")
    row(
        case,
        *(
            f"{1000 * median_of(side, 'seconds'):,.0f} ms, {median_of(side, 'triangles'):,.0f}"
            for side in sides
        ),
        f"{ratio:.2g}x" if ratio < 10 else f"{ratio:.0f}x",
        verdict(f"{target:g}x", ratio >= target) if target else "",
    )


class AmrCases(Setting):
    def run(self) -> None:
        Peer.for_images(self.threads)  # It sets VTK's threads.
        side = self.size // 4
        boxes = hierarchies.boxes_of(side)
        cells = sum(box.side**3 for box in boxes)
        table(
            f"{cells:,} cells in {len(boxes):,} boxes",
            "IsoIndex: time, triangles",
            "the other",
            "ratio",
            "target",
        )
        for name, (formula, isovalue) in FIELDS.items():
            file = hierarchies.write_amr(self.folder / name, formula, boxes, side)
            self.scans(name, file, isovalue, cells)
            built = self.build(
                [file], self.index(name), reading={"DefaultNumberOfLevels": 0}, MemoryLimit=128
            )
            self.steps(name, file, isovalue)
        self.two_levels(3 * side // 8)

        limit_table()
        report_limit(
            "index size of syn, of the raw values",
            size_of(self.index("syn")) / (4 * cells),
            None,
            "x",
        )
        case = f"memory to index syn in {built['seconds']:.0f} s, `MemoryLimit=128`"
        report_limit(case, built["added_bytes"] / MIB, 192, " MiB")

    def in_memory(self, file: Path) -> Ours:
        return self.opened(file, association="CELLS", DefaultNumberOfLevels=0)

    def uniform(self, name: str, cells: int, triangles: int) -> Ours:
        """A grid with as many cells, on which the field is scaled to have as many triangles."""
        (formula, isovalue), file = FIELDS[name], self.folder / "uniform.vti"
        side, scale = round(cells ** (1 / 3)) + 1, 1.0
        peer = Peer.for_images(self.threads)
        for _ in range(5):
            peer.load(volumes.write_vti(file, scaled(formula, scale), side // 2, 0))
            scale *= (triangles / (4 * peer.contour(isovalue)["triangles"])) ** (1 / GROWTH[name])
        return self.opened(volumes.write_vti(file, scaled(formula, scale), side, 0))

    def scans(self, name: str, file: Path, isovalue: float, cells: int) -> None:
        def scan(side: Ours, value: float, as_new: bool = True) -> Result:
            return dict(side.ask("contour", isovalue=value, step=None, as_new=as_new))

        with self.in_memory(file) as ours:
            with self.uniform(name, cells, scan(ours, isovalue)["triangles"]) as uniform:
                for case, as_new, target in (("scan", True, 0.5), ("rescan", False, None)):
                    pairs = [
                        (scan(ours, isovalue + off, as_new), scan(uniform, isovalue + off, as_new))
                        for off in drag_around(0, 0.005)
                    ]
                    report(f"{case}, {name}, against ours of a uniform grid", pairs, target)
            boxes = read_boxes(file)
            values = drag_around(isovalue, 0.005)[::4]
            pairs = [(scan(ours, value), timed(contour_each_box, boxes, value)) for value in values]
            report(f"scan, {name}, against VTK on each box", pairs, None)

    def steps(self, name: str, file: Path, isovalue: float) -> None:
        pairs = []
        with self.opened(self.index(name), association="CELLS") as ours:
            for value in drag_around(isovalue, 0.005)[::4]:
                ours.ask("reload")
                for folder in (self.index(name), file.parent):
                    volumes.drop_from_page_cache(folder)
                result = ours.ask("contour", isovalue=value, step=None)
                pairs.append(
                    (result, timed(lambda at: contour_each_box(read_boxes(file), at), value))
                )
        report(f"step, {name}, against VTK's read and contour of each box", pairs, 10)

    def two_levels(self, side: int) -> None:
        """VTK's filter takes no more levels, and needs minutes for a larger hierarchy."""
        boxes = [box for box in hierarchies.boxes_of(side) if box.level < 2]
        cells = sum(box.side**3 for box in boxes)
        for name, (formula, isovalue) in FIELDS.items():
            file = hierarchies.write_amr(self.folder / f"{name}-coarse", formula, boxes, side)
            with self.in_memory(file) as ours:
                results = [
                    ours.ask("contour", isovalue=isovalue, step=None, as_new=True) for _ in range(5)
                ]
            theirs = timed(contour_without_cracks, read_amr(file), isovalue)
            case = f"scan of {cells:,} cells on two levels, {name}, against `vtkAMRContourFilter`"
            report(case, [(result, theirs) for result in results], 30)
