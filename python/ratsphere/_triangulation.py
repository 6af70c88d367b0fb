"""Constrained Delaunay triangulations."""

from functools import cached_property
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import (
    Floats,
    Indices,
    contiguous,
    integers,
    read_only,
    refuse_rows,
    row_error,
    sparse_matrix,
)
from ._interpolation import (
    gradients_of,
    groups_by_gaps,
    interpolated,
    query_limbs,
    vertex_fields,
)
from ._jobs import QUICK_SIZE, run
from ._output import NOTEBOOK_PICTURE, FilePath, Picture, format_of, picture_of, replace_file
from ._pickling import Picklable, pack, unpack
from ._points import DEFAULT_PRECISION, Points
from ._snap import checked_precision, points_in_space

FORMATS = ("mesh", "ne", "graph", "geojson", "obj", "ply", "svg", "png")


def constraint_ends(constraints: ArrayLike | None, count: int) -> Indices:
    ends = integers("constraints", [] if constraints is None else constraints)
    if ends.shape != (0,) and (ends.ndim != 2 or ends.shape[1] != 2):
        raise row_error("constraints", 0, f"the shape must be (m, 2), not {ends.shape}")
    refuse_rows("constraints", (ends < 0) | (ends >= count), f"an end is none of {count} points")
    return contiguous(ends.reshape(-1))


class Triangulation(Picklable):
    """The constrained Delaunay triangulation of points on the sphere, which never changes.

    It covers the points' spherical convex hull, or the whole sphere. Vertices are numbered in the
    order of the input, so vertex i is row i unless a point repeats. Vertices where constraints
    cross come last.

    Each query takes `Points`, an (n, 3) array, or `lat=` and `lon=`, and gives a row for each.

    Parameters
    ----------
    points
        `Points`, which stay as they are, or an (n, 3) array of directions.
    lat, lon
        Degrees, in place of `points`.
    constraints
        An (m, 2) array of input rows, whose arcs become edges. They may cross and overlap.
    precision
        The precision at which points, crossings and queries are snapped. The default is the one
        at which `Points` were snapped, or 31.
    workers
        Threads, or -1 for one on each core. The result is the same.

    Examples
    --------
    >>> mesh = Triangulation(lat=[0, 0, -1, 1], lon=[-1, 1, 0, 0], constraints=[[0, 1], [2, 3]])
    >>> mesh.chain(0), len(mesh.simplices)
    (array([0, 4, 1]), 4)
    """

    _mesh: _native.Triangulation
    _precision: int

    def __init__(
        self,
        points: Points | ArrayLike | None = None,
        *,
        lat: ArrayLike | None = None,
        lon: ArrayLike | None = None,
        constraints: ArrayLike | None = None,
        precision: int | None = None,
        workers: int = 1,
    ) -> None:
        default = points._precision if isinstance(points, Points) else DEFAULT_PRECISION
        bits = default if precision is None else checked_precision(precision)
        limbs = points_in_space(points, lat, lon, bits, workers)._limbs
        ends = constraint_ends(constraints, len(limbs))
        # Each crossing of two constraints is snapped, which is slow at a high precision.
        size = QUICK_SIZE if ends.size and bits > DEFAULT_PRECISION else limbs.size + ends.size
        self._mesh = run(lambda job: _native.Triangulation(job, limbs, ends, bits), workers, size)
        self._precision = bits

    @classmethod
    def _of(cls, mesh: _native.Triangulation, precision: int) -> Self:
        triangulation = cls.__new__(cls)
        triangulation._mesh, triangulation._precision = mesh, precision
        return triangulation

    def _table(self, name: str) -> Indices:
        return read_only(run(lambda _: self._mesh.table(name), size=self._mesh.vertex_count()))

    @cached_property
    def points(self) -> Points:
        """Where each vertex is.

        `Points` have one axis, so the corners of all triangles, of shape (n, 3, 3) as in SciPy,
        are `mesh.points.to_floats()[mesh.simplices]`.
        """
        limbs = run(lambda _: self._mesh.points(), size=self._mesh.vertex_count())
        return Points._of(limbs, self._precision)

    @cached_property
    def vertex_of(self) -> Indices:
        """The vertex of each input row."""
        return self._table("vertex_of")

    @cached_property
    def simplices(self) -> Indices:
        """Each triangle's three vertices, counter-clockwise from outside."""
        return self._table("simplices").reshape(-1, 3)

    @cached_property
    def neighbors(self) -> Indices:
        """The triangle opposite each vertex of each triangle, or -1 beyond the hull."""
        return self._table("neighbors").reshape(-1, 3)

    @cached_property
    def edges(self) -> Indices:
        """Each edge once, as two vertices with the lower first."""
        return self._table("edges").reshape(-1, 2)

    @cached_property
    def constrained_edges(self) -> Indices:
        """Those of the `edges` that belong to a constraint."""
        return self._table("constrained_edges").reshape(-1, 2)

    @cached_property
    def _chains(self) -> tuple[Indices, Indices, Indices]:
        """The vertices of all chains, and where each starts and ends."""
        lengths = self._table("chain_lengths")
        ends = np.cumsum(lengths)
        return self._table("chain_vertices"), ends - lengths, ends

    def chain(self, constraint: int) -> Indices:
        """The vertices that the constraint of this row runs through, from its start to its end."""
        vertices, starts, ends = self._chains
        return vertices[starts[constraint] : ends[constraint]]

    def find_simplex(
        self,
        points: Points | ArrayLike | None = None,
        *,
        lat: ArrayLike | None = None,
        lon: ArrayLike | None = None,
        workers: int = 1,
    ) -> Indices:
        """A triangle that holds each point, if only on its boundary, or else -1.

        >>> Triangulation(np.eye(3)).find_simplex([[1, 1, 1], [-1, 1, 1]])
        array([ 0, -1])
        """
        limbs = points_in_space(points, lat, lon, self._precision, workers)._limbs
        return run(lambda job: self._mesh.find_simplex(job, limbs), workers, limbs.size)

    def nearest(
        self,
        points: Points | ArrayLike | None = None,
        *,
        lat: ArrayLike | None = None,
        lon: ArrayLike | None = None,
        workers: int = 1,
    ) -> Indices:
        """The vertex nearest to each point, whatever constraints lie between; -1 if there is none.

        >>> Triangulation(np.eye(3)).nearest(lat=[80, 0], lon=[0, 60])
        array([2, 1])
        """
        limbs = points_in_space(points, lat, lon, self._precision, workers)._limbs
        return run(lambda job: self._mesh.nearest(job, limbs), workers, limbs.size)

    def interpolate(
        self,
        values: ArrayLike,
        points: Points | ArrayLike | None = None,
        *,
        lat: ArrayLike | None = None,
        lon: ArrayLike | None = None,
        method: Literal["nearest", "linear", "natural", "cubic"] = "linear",
        workers: int = 1,
    ) -> Floats:
        """The value at each point, from one value for each vertex.

        If no constraints cross, there may be one for each input row instead, and a point that
        repeats takes the mean of its rows. Further axes of `values`, such as time, follow those of
        the points, which may have any shape. A station whose value is NaN or masked is left out.

        The method is "nearest", "linear" in the triangle, "natural" for Sibson's natural
        neighbours, or "cubic", which is smooth. All but the first give NaN outside the hull.

        >>> Triangulation(np.eye(3)).interpolate([10, 20, 30], [[1, 2, 2], [0, 0, -1]]).round(6)
        array([22., nan])
        """
        fields, field_shape = vertex_fields(values, self.vertex_of, self._mesh.vertex_count())
        limbs, shape = query_limbs(points, lat, lon, self._precision, workers)
        results = np.empty((len(limbs), fields.shape[1]))
        for has_value, columns in groups_by_gaps(fields):
            own = fields[has_value][:, columns]
            results[:, columns] = interpolated(self._only(has_value), limbs, method, own, workers)
        return results.reshape(shape + field_shape)

    def gradients(self, values: ArrayLike) -> Floats:
        """The gradients that "cubic" uses, as a tangent vector at each vertex.

        They are in the values' unit per radian, along a last axis of x, y and z.

        >>> mesh = Triangulation(lat=[0, 0, 0, 1, -1], lon=[0, 1, -1, 0, 0])
        >>> mesh.gradients(np.radians([0, 2, -2, 0, 0]))[0].round(3) + 0
        array([0., 2., 0.])
        """
        fields, field_shape = vertex_fields(values, self.vertex_of, self._mesh.vertex_count())
        results = np.full((*fields.shape, 3), np.nan)
        for has_value, columns in groups_by_gaps(fields):
            mesh = self._only(has_value)
            for column in columns:
                results[has_value, column] = gradients_of(mesh, fields[has_value, column])
        return results.reshape(len(fields), *field_shape, 3)

    def _only(self, is_kept: NDArray[np.bool_]) -> _native.Triangulation:
        """The triangulation of some vertices, with the constrained edges between them."""
        if is_kept.all():
            return self._mesh
        edges = self.constrained_edges[is_kept[self.constrained_edges].all(axis=1)]
        numbers = np.cumsum(is_kept) - 1
        return Triangulation(self.points[is_kept], constraints=numbers[edges])._mesh

    def weights(
        self,
        points: Points | ArrayLike | None = None,
        *,
        lat: ArrayLike | None = None,
        lon: ArrayLike | None = None,
        method: Literal["nearest", "linear", "natural", "cubic"] = "linear",
        columns: Literal["rows", "vertices"] | None = None,
        workers: int = 1,
    ) -> Any:
        """The weights of `interpolate`, as a `scipy.sparse.csr_array` with a row for each point.

        A row adds up to 1, or is empty where `interpolate` gives NaN. There is a column for each
        input row, and those of a repeated point share its weight. With `columns="vertices"`, which
        is the default if constraints cross, there is one for each vertex.

        >>> Triangulation(np.eye(3)).weights([[1, 2, 2]]).toarray().round(6)
        array([[0.2, 0.4, 0.4]])
        """
        count, rows = self._mesh.vertex_count(), len(self.vertex_of)
        repeats = np.bincount(self.vertex_of, minlength=count)
        if columns not in (None, "vertices", "rows") or (columns == "rows" and not repeats.all()):
            raise ValueError(f"columns must be 'vertices', or 'rows' with no crossing: {columns!r}")
        limbs = query_limbs(points, lat, lon, self._precision, workers)[0]
        arrays = run(lambda job: self._mesh.weights(job, limbs, method), workers, limbs.size)
        matrix = sparse_matrix(arrays, (len(limbs), count))
        if columns == "vertices" or rows == count or not repeats.all():
            return matrix
        shares = 1 / repeats[self.vertex_of], (self.vertex_of, np.arange(rows))
        return matrix @ sparse_matrix(shares, (count, rows))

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
        """Write the file that `ratsphere triangulate` would, with its numbering of the vertices.

        The format is "mesh", "ne", "graph", "geojson", "obj", "ply", "svg" or "png", by default as
        the extension says. The other options frame a picture, whose `size` is in pixels.
        """
        format = format_of(path, format, FORMATS)
        picture = picture_of(format, center_lat, center_lon, zoom, size)
        replace_file(path, self._written(format, picture))

    def _written(self, format: str, picture: Picture) -> bytes:
        return run(lambda _: self._mesh.write(format, picture))

    def _repr_png_(self) -> bytes:
        return self._written("png", NOTEBOOK_PICTURE)

    def __repr__(self) -> str:
        return f"<Triangulation: {self._mesh.vertex_count()} vertices>"

    def _state(self) -> tuple[object, ...]:
        """The input, from which the same triangulation is built again."""
        vertices, starts, ends = self._chains
        first_rows = np.unique(self.vertex_of, return_index=True)[1].astype(np.int64)
        constraints = first_rows[np.column_stack([vertices[starts], vertices[ends - 1]])]
        return self.points[self.vertex_of], pack(constraints)

    @classmethod
    def _from_state(cls, *state: Any) -> Self:
        points, constraints = state
        return cls(points, constraints=unpack(constraints))
