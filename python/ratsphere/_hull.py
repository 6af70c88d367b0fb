"""Delaunay triangulations in any dimension."""

from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import Floats, Indices, bounded, finite_floats, read_only, row_error
from ._jobs import run
from ._pickling import Picklable, pack, unpack
from ._points import Points

MOST_SIMPLICES = 2**32 - 1


def point_rows(points: ArrayLike) -> Floats:
    floats = finite_floats("points", points)
    if floats.shape == (0,):
        return np.empty((0, 3))
    if floats.ndim != 2:
        raise row_error("points", 0, f"the shape must be (n, d), not {floats.shape}")
    return floats.copy()


def checked_limit(max_simplices: int | None) -> int | None:
    return max_simplices and bounded("max_simplices", max_simplices, 0, MOST_SIMPLICES)


class SphericalDelaunay(Picklable):
    """The exact Delaunay triangulation of directions in 2 to 8 coordinates: their convex hull.

    Equal points merge. Points in a lower flat get their hull in that flat, whose simplices have
    fewer vertices. The simplices do not depend on the order of the points.

    Parameters
    ----------
    points
        An (n, d) array of vectors, which are snapped at a precision of 62, or `Points`, which stay
        as they are.
    antipodal
        Whether to add the opposite of each row i, as row n + i.
    max_simplices
        More simplices are a `ValueError`. The default is 50 million.

    Attributes
    ----------
    points
        The argument, as doubles or as `Points`.
    simplices
        The rows of each simplex's points, of shape (m, d) unless they lie in a lower flat.
    neighbors
        For each entry of `simplices`, the simplex across from that vertex.
    representatives
        For each row, the first that has the same point. Only those are in `simplices`.

    Examples
    --------
    >>> hull = SphericalDelaunay(np.vstack([np.eye(4), -np.eye(4)]))
    >>> hull.simplices.shape, hull.neighbors.shape
    ((16, 4), (16, 4))
    """

    points: Points | Floats
    simplices: Indices
    neighbors: Indices
    representatives: Indices

    def __init__(
        self,
        points: Points | ArrayLike,
        *,
        antipodal: bool = False,
        max_simplices: int | None = None,
    ) -> None:
        self.points = points if isinstance(points, Points) else read_only(point_rows(points))
        self._sites = self.points._limbs if isinstance(self.points, Points) else self.points
        self._antipodal = bool(antipodal)
        arguments = self._sites, self._antipodal, checked_limit(max_simplices)
        size, arrays = run(lambda job: _native.hull_arrays(job, *arguments))
        shape = len(arrays[0]) // max(size, 1), size
        self.simplices, self.neighbors = arrays[0].reshape(shape), arrays[1].reshape(shape)
        self.representatives = arrays[2]

    @cached_property
    def front_facing(self) -> NDArray[np.bool_]:
        """Whether each simplex's empty cap is less than a hemisphere.

        All are, unless the points lie in a hemisphere. Then the others close the hull from behind.
        The exact hull is not kept, to save memory, so this builds it again.
        """
        arguments = self._sites, self._antipodal, MOST_SIMPLICES
        return run(lambda job: _native.Hull(job, *arguments).front_facing())

    def __repr__(self) -> str:
        return f"<SphericalDelaunay: {len(self.points)} points, {len(self.simplices)} simplices>"

    def _state(self) -> tuple[object, ...]:
        points = self.points if isinstance(self.points, Points) else pack(self.points)
        return points, self._antipodal

    @classmethod
    def _from_state(cls, *state: Any) -> Self:
        points, antipodal = state
        points = points if isinstance(points, Points) else unpack(points)
        return cls(points, antipodal=antipodal, max_simplices=MOST_SIMPLICES)
