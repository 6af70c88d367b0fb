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
from ._jobs import run
from ._output import NOTEBOOK_PICTURE
from ._pickling import Picklable, pack, unpack
from ._points import DEFAULT_PRECISION, Points
from ._region import Attributes, Region
from ._rules import DEFAULT_RULES, Rules
from ._snap import points_in_space


def point_rows(points: ArrayLike) -> Floats:
    floats = finite_floats("points", points)
    if floats.shape != (0,) and (floats.ndim != 2 or floats.shape[1] != 3):
        raise row_error("points", 0, f"the shape must be (n, 3), not {floats.shape}")
    return floats.reshape(-1, 3).copy()


class SphericalVoronoi(Picklable):
    """`scipy.spatial.SphericalVoronoi` in three dimensions, decided exactly.

    It also takes what SciPy refuses: any number of points, however close, and on one plane or not.
    Only equal points are an error. Where more than three points lie exactly on an empty circle,
    their cells share one vertex, which SciPy would repeat.

    Parameters
    ----------
    points
        An (n, 3) array, which is snapped at a precision of 62, or `Points`, which stay as they are
        and are directions from the centre. For degrees, give `snap(lat=..., lon=...)`.
    radius, center
        The sphere. The default is the unit sphere.
    threshold
        How far a point may be off the sphere, as a share of the radius.
    workers
        Threads, or -1 for one on each core. The result is the same.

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
    ) -> None:
        if radius is None:
            raise ValueError("`radius` is `None`. Give a number, such as `radius=1`.")
        self.radius = float(radius)
        if not 0 < self.radius < math.inf:
            raise ValueError(f"radius must be positive and finite, not {radius}")
        self.center = np.zeros(3) if center is None else finite_floats("center", center).copy()
        if self.center.shape != (3,):
            raise ValueError(f"center must have shape (3,), not {self.center.shape}")
        self._exact: Points | None = None
        sites: Floats | Indices
        if isinstance(points, Points):
            self._exact = points_in_space(points, None, None, DEFAULT_PRECISION, workers)
            self.points, sites = self._on_sphere(self._exact.to_floats()), self._exact._limbs
        else:
            self.points = point_rows(points)
            sites = contiguous(self.points - self.center) if self.center.any() else self.points
            scaled = sites if self.radius == 1 else sites / self.radius
            is_near = np.abs(np.sqrt(np.einsum("ij,ij->i", scaled, scaled)) - 1) < threshold
            refuse_rows("points", ~is_near, "Radius inconsistent with generators.")
        self._diagram = run(lambda job: _native.Voronoi(job, sites), workers, sites.size)

    def _on_sphere(self, directions: Floats) -> Floats:
        is_unit = self.radius == 1 and not self.center.any()
        return directions if is_unit else directions * self.radius + self.center

    @cached_property
    def vertices(self) -> Floats:
        """The corners of the cells, of shape (m, 3). Fewer than three points have none."""
        return self._on_sphere(self._diagram.corners().reshape(-1, 3))

    def _corner_arrays(self) -> tuple[Indices, Indices]:
        return run(lambda _: self._diagram.corner_arrays(), size=len(self.points))

    @cached_property
    def regions(self) -> list[list[int]]:
        """For each point, the `vertices` of its cell, counter-clockwise from outside."""
        offsets, corners = (array.tolist() for array in self._corner_arrays())
        return [corners[start:end] for start, end in pairwise(offsets)]

    @cached_property
    def _simplices(self) -> Indices:
        """Three points about each vertex. It is private in SciPy too, but widely used."""
        offsets, corners = self._corner_arrays()
        cells = np.repeat(np.arange(len(self.points)), np.diff(offsets))
        counts = np.bincount(corners)
        starts = np.cumsum(counts) - counts
        return cells[np.argsort(corners, kind="stable")][starts[:, np.newaxis] + np.arange(3)]

    def sort_vertices_of_regions(self) -> None:
        """Nothing is left to do, since `regions` are in order from the start."""

    def calculate_areas(self) -> Floats:
        """The area of each point's cell. They add up to 4 * pi * radius**2."""
        areas = run(lambda _: self._diagram.areas(), size=len(self.points))
        areas *= self.radius * self.radius
        return areas

    def to_regions(self, clip: object = None, *, rules: Rules = DEFAULT_RULES) -> list[Region]:
        """Each point's cell as a `Region` of the unit sphere, within the union of `clip` if given.

        >>> halves = SphericalVoronoi([[0, 0, 1], [0, 0, -1]])
        >>> [round(cell.area, 3) for cell in halves.to_regions("POLYGON ((0 0, 90 0, 0 90, 0 0))")]
        [1.571, 0.0]
        """
        shapes = None if clip is None else Geometries("clip", clip, rules).native

        def clipped(job: _native.Job) -> list[_native.Region]:
            if shapes is None:
                return self._diagram.clipped(None)
            return self._diagram.clipped(_native.union_all(job, shapes, rules._native, "region"))

        return [Region._of(cell) for cell in run(clipped)]

    def _repr_png_(self) -> bytes:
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
        return points, self.radius, pack(self.center)

    @classmethod
    def _from_state(cls, *state: Any) -> Self:
        points, radius, center = state
        points = points if isinstance(points, Points) else unpack(points)
        return cls(points, radius, unpack(center), threshold=math.inf)
