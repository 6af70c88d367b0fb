"""A finished quality mesh, and the forms that models read."""

from functools import cached_property
from typing import Any, Self

import numpy as np

from . import _native
from ._arrays import Floats, Indices, read_only
from ._jobs import run
from ._output import NOTEBOOK_PICTURE, FilePath, format_of, picture_of, replace_file
from ._pickling import Picklable
from ._points import DEFAULT_PRECISION, Points
from ._region import Region

EARTH_RADIUS = 6_371_008.8

FORMATS = ("mesh", "ne", "graph", "geojson", "obj", "ply", "svg", "png", "msh")


def dataset(variables: dict[str, Any], attributes: dict[str, Any]) -> Any:
    try:
        import xarray
    except ImportError as error:
        raise ImportError("a dataset needs xarray: pip install xarray netCDF4") from error
    result = xarray.Dataset(variables, attrs=attributes)
    for variable in result.variables.values():
        variable.encoding["_FillValue"] = None
    return result


class Mesh(Picklable):
    """Triangles that fill the sphere or a region. `mesh` makes one, and it never changes.

    >>> from ratsphere import mesh
    >>> globe = mesh(spacing=1000e3)
    >>> len(globe.simplices) == 2 * len(globe.vertices) - 4
    True
    """

    _mesh: _native.Mesh

    def __init__(self) -> None:
        raise TypeError("a Mesh is made by ratsphere.mesh")

    @classmethod
    def _of(cls, native: _native.Mesh) -> Self:
        mesh = cls.__new__(cls)
        mesh._mesh = native
        return mesh

    @cached_property
    def points(self) -> Points:
        """The exact vertices, which also have `lat` and `lon`. Near ones have near numbers."""
        return Points._of(self._mesh.points(), DEFAULT_PRECISION)

    @cached_property
    def vertices(self) -> Floats:
        """The vertices as unit vectors, of shape (n, 3)."""
        return read_only(self.points.to_floats())

    @cached_property
    def simplices(self) -> Indices:
        """The vertices of each triangle, counter-clockwise from outside, of shape (m, 3)."""
        return read_only(self._mesh.faces().reshape(-1, 3))

    @cached_property
    def spacing(self) -> Floats:
        """The metres that were asked for at each vertex, after grading."""
        return read_only(self._mesh.spacings() * EARTH_RADIUS)

    @cached_property
    def boundaries(self) -> list[Indices]:
        """The vertices of each ring, with the region on its left, and the longest ring first."""
        return self._mesh.boundaries()

    @cached_property
    def lines(self) -> list[Indices]:
        """For each kept line or ring, the edges that follow it, of shape (k, 2)."""
        return [edges.reshape(-1, 2) for edges in self._mesh.lines()]

    @property
    def dropped(self) -> dict[str, int]:
        """The "islands" and "straits" that coarsening dropped, and the kept "points" outside."""
        return dict(zip(("islands", "straits", "points"), self._mesh.counts()[2:], strict=True))

    @cached_property
    def statistics(self) -> dict[str, float]:
        """Angles in degrees, quality, edges in metres, and edges relative to the spacing."""
        figures = run(lambda _: self._mesh.statistics())
        return {name: x * EARTH_RADIUS if name.endswith("edge") else x for name, x in figures}

    @cached_property
    def region(self) -> Region:
        """What the triangles cover, which after coarsening is not quite the given region."""
        return Region._of(run(lambda _: self._mesh.region()))

    @cached_property
    def cells(self) -> list[Region]:
        """The Voronoi cell of each vertex, clipped to `region`."""
        return [Region._of(cell) for cell in run(lambda _: self._mesh.cells())]

    def write(
        self,
        path: FilePath,
        *,
        format: str | None = None,
        center_lat: float | None = None,
        center_lon: float | None = None,
        zoom: float | None = None,
        size: int | None = None,
    ) -> None:
        """Write the file that `ratsphere mesh` would.

        The format is "msh" for Gmsh or one of a `Triangulation`'s, by default as the extension
        says. The other options frame a picture. For NetCDF, see `to_ugrid` and `to_mpas`.
        """
        format = format_of(path, format, FORMATS)
        picture = picture_of(format, center_lat, center_lon, zoom, size)
        replace_file(path, run(lambda _: self._mesh.write(format, picture)))

    def to_ugrid(self) -> Any:
        """The triangles as an `xarray.Dataset` that follows UGRID 1.0."""
        topology = {
            "cf_role": "mesh_topology",
            "topology_dimension": np.int32(2),
            "node_coordinates": "node_lon node_lat",
            "face_node_connectivity": "face_node_connectivity",
            "face_dimension": "n_face",
        }
        east = {"standard_name": "longitude", "units": "degrees_east"}
        north = {"standard_name": "latitude", "units": "degrees_north"}
        corners = {"cf_role": "face_node_connectivity", "start_index": np.int32(0)}
        faces = ("n_face", "n_max_face_nodes"), self.simplices.astype(np.int32), corners
        on_nodes = {"mesh": "mesh", "location": "node", "units": "m"}
        variables = {
            "mesh": ((), np.int32(0), topology),
            "node_lon": ("n_node", self.points.lon.copy(), east),
            "node_lat": ("n_node", self.points.lat.copy(), north),
            "face_node_connectivity": faces,
            "spacing": ("n_node", self.spacing.copy(), on_nodes),
        }
        return dataset(variables, {"Conventions": "CF-1.8 UGRID-1.0"})

    def to_mpas(self, radius: float = EARTH_RADIUS) -> Any:
        """The input of MPAS's mesh converter, as an `xarray.Dataset` on a sphere of `radius`.

        MPAS's cells are the vertices here, and its vertices are the triangles' circumcentres.
        """
        if not 0 < radius < np.inf:
            raise ValueError(f"radius must be positive and finite, not {radius}")
        a, b, c = self.vertices[self.simplices.T]
        u, v = b - a, c - a
        normals = np.cross(u, v)
        # The centre in the plane is accurate for a small triangle, where its normal is not.
        mixed = v * (u * u).sum(1, keepdims=True) - u * (v * v).sum(1, keepdims=True)
        centres = a + np.cross(mixed, normals) / (2 * (normals * normals).sum(1, keepdims=True))
        centres /= np.linalg.norm(centres, axis=1, keepdims=True)
        variables: dict[str, Any] = {
            "cellsOnVertex": (("nVertices", "vertexDegree"), self.simplices.astype(np.int32) + 1),
            "meshDensity": ("nCells", (self.spacing.min(initial=np.inf) / self.spacing) ** 4),
        }
        for axis, name in enumerate("xyz"):
            variables[f"{name}Cell"] = "nCells", radius * self.vertices[:, axis]
            variables[f"{name}Vertex"] = "nVertices", radius * centres[:, axis]
        sphere = {"on_a_sphere": "YES", "sphere_radius": float(radius), "is_periodic": "NO"}
        return dataset(variables, sphere)

    def _repr_png_(self) -> bytes:
        return run(lambda _: self._mesh.write("png", NOTEBOOK_PICTURE))

    def __repr__(self) -> str:
        return "<Mesh: {} vertices, {} triangles>".format(*self._mesh.counts())

    def _state(self) -> tuple[object, ...]:
        return (self._mesh.to_bytes(),)

    @classmethod
    def _from_state(cls, *state: Any) -> Self:
        return cls._of(run(lambda _: _native.Mesh.from_bytes(*state)))
