"""Voronoi diagrams with SciPy's interface."""

import math
from functools import cached_property
from itertools import pairwise
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Floats, Indices, contiguous, finite_floats, refuse_rows, row_error
from ._geometries import Geometries
from ._hull import MOST_SIMPLICES, checked_limit, point_rows
from ._jobs import run, thread_count
from ._output import NOTEBOOK_PICTURE
from ._pickling import Picklable, pack, unpack
from ._points import Points
from ._region import Attributes, Region
from ._rules import DEFAULT_RULES, Rules


class SphericalVoronoi(Picklable):
    """`scipy.spatial.SphericalVoronoi` in 2 to 8 coordinates, decided exactly.

    It also takes what SciPy refuses: any number of points, however close, and on one plane or not.
    Only equal points are an error. In three coordinates, where more than three points lie exactly
    on an empty circle, their cells share one vertex, which SciPy would repeat.

    Parameters
    ----------
    points
        An (n, d) array, which is snapped at a precision of 62, or `Points`, which stay as they are
        and are directions from the centre. For degrees, give `snap(lat=..., lon=...)`.
    radius, center
        The sphere. The default is the unit sphere.
    threshold
        How far a point may be off the sphere, as a share of the radius.
    workers
        Threads, or -1 for one on each core. The result is the same. Only three coordinates use them.
    antipodal
        For quaternions: q and -q count as one rotation. Its region is the cell about the given q,
        and its area that of both cells. In `simplices`, the opposite of row i is n + i.
    max_simplices
        In other than three coordinates, more vertices are a `ValueError`. The default is 50 million.

    Attributes
    ----------
    points, radius, center
        The arguments, as doubles.

    Examples
    --------
    >>> diagram = SphericalVoronoi(np.vstack([np.eye(3), -np.eye(3)]))
    >>> diagram.vertices.shape, len(diagram.regions[0])
    ((8, 3), 4)
    >>> (diagram.calculate_areas() / np.pi * 3).round(9)
    array([2., 2., 2., 2., 2., 2.])
    """

    points: Floats
    radius: float
    center: Floats

    def __init__(
        self,
        points: Points | ArrayLike,
        radius: float = 1,
        center: ArrayLike | None = None,
        threshold: float = 1e-06,
        *,
        workers: int = 1,
        antipodal: bool = False,
        max_simplices: int | None = None,
    ) -> None:
        if radius is None:
            raise ValueError("`radius` is `None`. Give a number, such as `radius=1`.")
        self.radius = float(radius)
        if not 0 < self.radius < math.inf:
            raise ValueError(f"radius must be positive and finite, not {radius}")
        self._exact = points if isinstance(points, Points) else None
        self.points = point_rows(points)
        shape = self.points.shape[1:]
        self.center = np.zeros(shape) if center is None else finite_floats("center", center).copy()
        if self.center.shape != shape:
            raise ValueError(f"center must have shape {shape}, not {self.center.shape}")
        self._antipodal = bool(antipodal)
        if self._antipodal and self._dim != 4:
            raise ValueError(f"antipodal is for quaternions, not for {self._dim} coordinates")
        sites: Floats | Indices
        if self._exact is not None:
            self.points, sites = self._on_sphere(self.points), self._exact._limbs
        else:
            sites = contiguous(self.points - self.center) if self.center.any() else self.points
            scaled = sites if self.radius == 1 else sites / self.radius
            is_near = np.abs(np.sqrt(np.einsum("ij,ij->i", scaled, scaled)) - 1) < threshold
            refuse_rows("points", ~is_near, "Radius inconsistent with generators.")
        self._diagram: _native.Voronoi | _native.Hull
        if self._dim == 3:
            self._diagram = run(lambda job: _native.Voronoi(job, sites), workers, sites.size)
        else:
            thread_count(workers)
            limit = checked_limit(max_simplices)
            self._diagram = run(lambda job: _native.Hull(job, sites, self._antipodal, limit))
            self._refuse_repeats(self._diagram.representatives()[: len(sites)])

    @staticmethod
    def _refuse_repeats(firsts: Indices) -> None:
        for row in np.flatnonzero(firsts != np.arange(len(firsts)))[:1]:
            cause = f"Duplicate generators present: it repeats row {firsts[row] % len(firsts)}"
            raise row_error("points", row, cause)

    @property
    def _dim(self) -> int:
        return int(self.points.shape[1])

    def _on_sphere(self, directions: Floats) -> Floats:
        is_unit = self.radius == 1 and not self.center.any()
        return directions if is_unit else directions * self.radius + self.center

    @cached_property
    def vertices(self) -> Floats:
        """The corners of the cells, of shape (m, d)."""
        return self._on_sphere(run(lambda _: self._diagram.corners()).reshape(-1, self._dim))

    def _corner_arrays(self) -> tuple[Indices, Indices]:
        return run(lambda _: self._diagram.corner_arrays(), size=len(self.points))

    @cached_property
    def regions(self) -> list[list[int]]:
        """For each point, the `vertices` of its cell.

        In three coordinates they run counter-clockwise from outside, and otherwise they rise.
        """
        offsets, corners = (array.tolist() for array in self._corner_arrays())
        return [corners[start:end] for start, end in pairwise(offsets[: len(self.points) + 1])]

    @cached_property
    def simplices(self) -> Indices:
        """For each of the `vertices`, the rows of d points that are nearest to it.

        See `SphericalDelaunay` for their neighbours, and for points in a lower flat.
        """
        if isinstance(hull := self._diagram, _native.Hull):
            return run(lambda _: hull.simplices()).reshape(hull.shape())
        offsets, corners = self._corner_arrays()
        cells = np.repeat(np.arange(len(self.points)), np.diff(offsets))
        counts = np.bincount(corners)
        starts = np.cumsum(counts) - counts
        return cells[np.argsort(corners, kind="stable")][starts[:, np.newaxis] + np.arange(3)]

    @property
    def _simplices(self) -> Indices:
        """SciPy's name, which is private but widely used."""
        return self.simplices

    def sort_vertices_of_regions(self) -> None:
        """Nothing is left to do, since `regions` are in order from the start.

        In more than three coordinates there is no such order, which is a `TypeError`.
        """
        if self._dim > 3:
            raise TypeError("only the regions of three-dimensional points have an order")

    def calculate_areas(self) -> Floats:
        """The measure of each point's cell: a length, an area, or in four coordinates a volume.

        They add up to the whole sphere's. A volume is within 1e-11 * radius**3. Points that span
        more than four dimensions are a `TypeError`.
        """
        areas = run(lambda _: self._diagram.areas(), size=len(self.points))
        areas *= math.prod([self.radius] * (self._dim - 1))
        return areas

    def to_regions(self, clip: object = None, *, rules: Rules = DEFAULT_RULES) -> list[Region]:
        """Each point's cell as a `Region` of the unit sphere, within the union of `clip` if given.

        >>> halves = SphericalVoronoi([[0, 0, 1], [0, 0, -1]])
        >>> [round(cell.area, 3) for cell in halves.to_regions("POLYGON ((0 0, 90 0, 0 90, 0 0))")]
        [1.571, 0.0]
        """
        if not isinstance(diagram := self._diagram, _native.Voronoi):
            raise TypeError("only the cells of three-dimensional points are regions")
        shapes = None if clip is None else Geometries("clip", clip, rules).native

        def clipped(job: _native.Job) -> list[_native.Region]:
            if shapes is None:
                return diagram.clipped(None)
            return diagram.clipped(_native.union_all(job, shapes, rules._native, "region"))

        return [Region._of(cell) for cell in run(clipped)]

    def _repr_png_(self) -> bytes | None:
        if self._dim != 3:
            return None
        x, y, z = (self.points - self.center).T
        lat, lon = np.degrees([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)]).tolist()
        sites = Attributes([], list(zip(lat, lon, strict=True)))
        cells, rules = [cell._region for cell in self.to_regions()], DEFAULT_RULES._native
        return run(
            lambda job: _native.write_regions(job, cells, sites, rules, "png", NOTEBOOK_PICTURE)
        )

    def __repr__(self) -> str:
        return f"<SphericalVoronoi: {len(self.points)} cells>"

    def _state(self) -> tuple[object, ...]:
        points = pack(self.points) if self._exact is None else self._exact
        state = points, self.radius, pack(self.center)
        return (*state, True) if self._antipodal else state

    @classmethod
    def _from_state(cls, *state: Any) -> Self:
        points, radius, center, *flags = state
        points = points if isinstance(points, Points) else unpack(points)
        sphere = radius, unpack(center), math.inf
        return cls(points, *sphere, antipodal=any(flags), max_simplices=MOST_SIMPLICES)
