"""The result of a contour or a slice."""

from dataclasses import dataclass
from typing import Any

from isoindex.arrays import Array


@dataclass(frozen=True, eq=False, repr=False)
class Surface:
    """A welded mesh. Its winding and its normals point towards lower values."""

    points: Array
    """x, y and z for each point."""
    triangles: Array
    """Three point ids for each."""
    lines: Array
    """Two point ids for each. Flat data gives lines in place of triangles."""
    vertices: Array
    normals: Array
    """It has no rows if there are no normals. So it is with the gradients."""
    gradients: Array
    fields: dict[str, Array]
    """At the points: the contoured field and the carried ones."""
    cell_fields: dict[str, Array]
    """With a row for each vertex, then each line, then each triangle."""
    meta_cells_total: int
    meta_cells_active: int
    bytes_read: int

    def __repr__(self) -> str:
        counts = f"{len(self.points):,} points, {len(self.triangles):,} triangles"
        lines = f", {len(self.lines):,} lines" if len(self.lines) else ""
        return f"<Surface of {counts}{lines}, with {[*self.fields, *self.cell_fields]}>"

    def to_pyvista(self) -> Any:
        """A pyvista.PolyData that shares the arrays."""
        import pyvista

        from isoindex.vtk_data import poly_data_of

        return pyvista.wrap(poly_data_of(self))


def by_association(
    fields: list[tuple[str, bool, Array]],
) -> tuple[dict[str, Array], dict[str, Array]]:
    """Those at the points, and those at the cells."""
    return (
        {name: values for name, cells, values in fields if not cells},
        {name: values for name, cells, values in fields if cells},
    )


def surface_of(result: tuple[Any, ...]) -> Surface:
    points, triangles, lines, vertices, normals, gradients, fields, statistics = result
    return Surface(
        points, triangles, lines, vertices, normals, gradients, *by_association(fields), *statistics
    )
