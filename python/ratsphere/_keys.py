"""Exact points in 8 bytes, and the ranges of them that cover a geometry."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import bounded
from ._geometries import Geometries
from ._jobs import run
from ._points import DEFAULT_PRECISION, Points
from ._rules import DEFAULT_RULES, Rules
from ._snap import VECTORISED_SPEEDUP, native_directions, points_in_space
from ._surface import rows_and_distances, surface_of


def typed(numbers: NDArray[np.uint64], signed: bool) -> NDArray[Any]:
    return numbers.view(np.int64) if signed else numbers


def keys(
    points: Points | ArrayLike | None = None,
    *,
    lat: ArrayLike | None = None,
    lon: ArrayLike | None = None,
    signed: bool = False,
    workers: int = 1,
) -> NDArray[Any]:
    """Each place as one `uint64`, which is its exact snap and sorts by locality.

    It takes what `snap` takes. Exact `Points` are not snapped again, and must be those of the
    strategy "fx" at a precision from 10 to 31. With `signed`, keys are `int64` and 2**63 less,
    which keeps their order in a database. `Points.from_keys` gives the points back.

    >>> Points.from_keys(keys(lat=48.7758, lon=9.1829)).lon.round(6)
    array([9.1829])
    """
    is_signed = bool(signed)
    if not isinstance(points, Points):
        directions, count, dimension = native_directions(points, lat, lon)
        are_doubles = isinstance(directions, np.ndarray) or len(directions) == 2
        if are_doubles and dimension == 3:
            size = count // VECTORISED_SPEEDUP
            numbers = run(lambda job: _native.snap_keys(job, directions, is_signed), workers, size)
            return typed(numbers, is_signed)
    limbs = points_in_space(points, lat, lon, DEFAULT_PRECISION, workers)._limbs
    numbers = run(lambda job: _native.to_keys(job, limbs, is_signed), workers, len(limbs))
    return typed(numbers, is_signed)


def covering(
    geometries: object,
    max_ranges: int = 64,
    *,
    distance: ArrayLike = 0.0,
    signed: bool = False,
    ellipsoid: Any = "sphere",
    rules: Rules = DEFAULT_RULES,
    workers: int = 1,
) -> Any:
    """Ranges that hold the key of every place in a geometry, or within so many metres of it.

    The result has at most `max_ranges` sorted rows of a first and a last key, of the type that
    `keys` gives. They hold other keys too, so test what they find. For a sequence of geometries or
    of distances, it is a list of such arrays.

    >>> ranges, key = covering("POINT (9.18 48.78)", 8, distance=500), keys(lat=48.782, lon=9.18)
    >>> ranges.shape, int(((ranges[:, 0] <= key) & (key <= ranges[:, 1])).sum())
    ((8, 2), 1)
    """
    source, surface = Geometries("geometries", geometries, rules), surface_of(ellipsoid)
    most = bounded("max_ranges", max_ranges, 1, _native.MAX_RANGES)
    limits = (rows_and_distances(len(source), distance)[1], most, bool(signed))
    rows = run(
        lambda job: _native.coverings(job, source.native, rules._native, surface, limits), workers
    )
    ranges = [typed(ends, bool(signed)).reshape(-1, 2) for ends in rows]
    return ranges[0] if source.shape == () and np.ndim(distance) == 0 else ranges
