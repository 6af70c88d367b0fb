"""Snapping directions to exact points."""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import bounded, common_length, contiguous, exact_numbers, ratio, row_error
from ._jobs import QUICK_SIZE, run
from ._points import DEFAULT_PRECISION, Points

STRATEGIES = ("fx", "cf", "jp", "lll", "search", "smallest", "auto")

MOST_BITS = 4096

# About how many points are snapped on the vector units in the time of other work on one.
VECTORISED_SPEEDUP = 100


def checked_precision(precision: int) -> int:
    return bounded("precision", precision, 4, MOST_BITS)


def vector_rows(vectors: ArrayLike) -> NDArray[Any]:
    array = exact_numbers("vectors", vectors)
    if array.ndim == 1:
        array = array.reshape(1, -1) if array.size else array.reshape(0, 3)
    if array.ndim != 2 or array.shape[1] < 2:
        raise row_error("vectors", 0, f"the shape must be (n, d) with d >= 2, not {array.shape}")
    return array


def degree_columns(lat: ArrayLike, lon: ArrayLike) -> list[NDArray[Any]]:
    columns = {"lat": exact_numbers("lat", lat), "lon": exact_numbers("lon", lon)}
    for name, column in columns.items():
        if column.ndim > 1:
            raise row_error(name, 0, f"the shape must be (n,), not {column.shape}")
    count = common_length({name: column.size for name, column in columns.items()})
    return [np.broadcast_to(column, (count,)) for column in columns.values()]


def native_directions(
    vectors: ArrayLike | None, lat: ArrayLike | None, lon: ArrayLike | None
) -> tuple[Any, int, int]:
    """The directions as snap.rs takes them, their count and their dimension."""
    if vectors is not None and lat is None and lon is None:
        array = vector_rows(vectors.to_fractions() if isinstance(vectors, Points) else vectors)
        count, dimension = array.shape
        if array.dtype != object:
            return contiguous(array), count, dimension
        exact = [[ratio("vectors", row, x) for x in array[row]] for row in range(count)]
        return (exact, dimension, False), count, dimension
    if vectors is not None or lat is None or lon is None:
        raise TypeError("give either points as one argument, or both lat= and lon=")
    lat, lon = degree_columns(lat, lon)
    if lat.dtype != object and lon.dtype != object:
        return (contiguous(lat), contiguous(lon)), len(lat), 3
    exact = [[ratio("lat", row, lat[row]), ratio("lon", row, lon[row])] for row in range(len(lat))]
    return (exact, 3, True), len(lat), 3


def snap(
    vectors: ArrayLike | None = None,
    *,
    lat: ArrayLike | None = None,
    lon: ArrayLike | None = None,
    precision: int | None = None,
    epsilon: float | None = None,
    max_bits: int | None = None,
    strategy: Literal["fx", "cf", "jp", "lll", "search", "smallest", "auto"] | None = None,
    workers: int = 1,
) -> Points:
    """Snap directions to rational points exactly on the unit sphere.

    A number means its exact value, be it a float, an integer, a `Fraction` or a `Decimal`, so the
    result is the same on every platform.

    Parameters
    ----------
    vectors
        An (n, d) array of vectors of any length but zero, or one vector.
    lat, lon
        Degrees, in place of `vectors`. A single number stands for all rows.
    precision
        e, from 4 to 4096: each point is within sqrt(d - 1) * 2**-e of its direction. The default
        of 31 is 4.2 mm on Earth, and the most that `int64` holds.
    epsilon
        In place of `precision`: the distance to stay within.
    max_bits
        In place of `precision`: take the nearest point with a denominator below 2**max_bits.
    strategy
        How to choose among the points in reach. The default "fx" is by far the fastest, and
        "smallest" gives the least denominators. "auto" takes the best of all but "search".
    workers
        Threads, or -1 for one on each core.

    Examples
    --------
    >>> snap([[3, 4, 12]], strategy="smallest").denominators
    array([13])
    >>> snap(lat=48.7758, lon=9.1829).lon.round(6)
    array([9.1829])
    """
    if sum(option is not None for option in (precision, epsilon, max_bits)) > 1:
        raise TypeError("give at most one of precision, epsilon and max_bits")
    if strategy not in (None, *STRATEGIES):
        raise ValueError(f"strategy must be one of {STRATEGIES}, not {strategy!r}")
    directions, count, dimension = native_directions(vectors, lat, lon)
    if max_bits is None:
        if epsilon is not None:
            precision = _native.precision_for(epsilon, dimension)
        precision = DEFAULT_PRECISION if precision is None else checked_precision(precision)
        bits, method = precision, strategy or "fx"
    elif strategy in (None, "smallest"):
        bits, method = bounded("max_bits", max_bits, 1, MOST_BITS), None
        precision = max(bits, DEFAULT_PRECISION)
    else:
        raise ValueError("max_bits works only with the strategy 'smallest'")
    is_vectorised = method == "fx" and bits <= DEFAULT_PRECISION and dimension == 3
    size = count // VECTORISED_SPEEDUP if is_vectorised else QUICK_SIZE
    limbs = run(lambda job: _native.snap(job, directions, bits, method), workers, size)
    return Points._of(limbs, precision)


def points_in_space(
    points: Points | ArrayLike | None,
    lat: ArrayLike | None,
    lon: ArrayLike | None,
    precision: int,
    workers: int,
) -> Points:
    """Exact points stay as they are, and all others are snapped."""
    if not (isinstance(points, Points) and lat is None and lon is None):
        points = snap(points, lat=lat, lon=lon, precision=precision, workers=workers)
    if points.dimension != 3:
        raise row_error("points", 0, f"it has {points.dimension} coordinates, not 3")
    return points
