"""Writes VTK's contour case tables as a C++ initializer: `generate_case_tables.py OUTPUT`.

It runs during the build, in any Python that has VTK: ParaView's, or one with the `vtk` wheel. Each
case is found by letting VTK contour one cell. CaseTables.cpp describes the output.
"""

import sys
from pathlib import Path
from typing import Any

from vtkmodules import vtkCommonDataModel as model
from vtkmodules.vtkCommonCore import vtkDoubleArray, vtkPoints

CELLS = ("Line", "Triangle", "Pixel", "Quad", "Tetra", "Voxel", "Hexahedron", "Wedge", "Pyramid")


def contour_case(cell: Any, case: int) -> list[int]:
    """The inside and the outside node of the edge at each corner of each primitive."""
    values = vtkDoubleArray()
    for node in range(cell.GetNumberOfPoints()):
        # Twice the x of an edge's midpoint then has one bit for each of the edge's ends.
        cell.GetPoints().SetPoint(node, 1 << node, 0, 0)
        cell.GetPointIds().SetId(node, node)
        values.InsertNextValue(1 if case >> node & 1 else -1)

    points = vtkPoints()
    locator = model.vtkNonMergingPointLocator()
    locator.SetDivisions(1, 1, 1)
    locator.InitPointInsertion(points, (0, 256, -1, 1, -1, 1))
    primitives = [model.vtkCellArray() for _ in ("vertices", "lines", "triangles")]
    point_data = [model.vtkPointData() for _ in ("in", "out")]
    in_cells, out_cells = model.vtkCellData(), model.vtkCellData()
    cell.Contour(0, values, locator, *primitives, *point_data, in_cells, 0, out_cells)

    ids = primitives[cell.GetCellDimension() - 1].GetConnectivityArray()
    nodes = []
    for corner in range(ids.GetNumberOfTuples()):
        ends = round(2 * points.GetPoint(int(ids.GetComponent(corner, 0)))[0])
        if (ends & case).bit_count() != 1 or (ends & ~case).bit_count() != 1:
            raise SystemExit(f"VTK puts a point of {cell.GetClassName()} on no crossed edge")
        nodes += [(ends & case).bit_length() - 1, (ends & ~case).bit_length() - 1]
    return nodes


def main() -> None:
    rows = []
    for name in CELLS:
        cell = getattr(model, "vtk" + name)()
        rows.append([cell.GetCellType(), cell.GetNumberOfPoints(), cell.GetCellDimension()])
        for case in range(1 << cell.GetNumberOfPoints()):
            nodes = contour_case(cell, case)
            rows.append([len(nodes) // 2, *nodes])
    Path(sys.argv[1]).write_text("".join(", ".join(map(str, row)) + ",\n" for row in rows))


if __name__ == "__main__":
    main()
