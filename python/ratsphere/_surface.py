"""What lengths and areas are measured on."""

from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Floats, as_array, common_length, contiguous

# A long edge can take a millisecond on an ellipsoid, so each vertex counts as so many.
ELLIPSOID_WEIGHT = 4


def surface_of(ellipsoid: Any) -> _native.Surface:
    """From a name, a radius, two semi-axes or a pyproj object. `None` is the Earth's mean sphere."""
    if ellipsoid is None or isinstance(ellipsoid, str):
        name = "sphere" if ellipsoid is None else ellipsoid.lower().replace(" ", "")
        if surface := _native.Surface.named(name):
            return surface
    elif isinstance(ellipsoid, Real):
        return _native.Surface(float(ellipsoid), float(ellipsoid))
    elif isinstance(ellipsoid, tuple | list) and len(ellipsoid) == 2:
        return _native.Surface(*ellipsoid)
    for names in ("semi_major_metre", "semi_minor_metre"), ("a", "b"):
        if all(hasattr(ellipsoid, name) for name in names):
            return _native.Surface(*(getattr(ellipsoid, name) for name in names))
    choices = "'wgs84', 'sphere', a radius or two semi-axes"
    raise ValueError(f"ellipsoid must be {choices}, not {ellipsoid!r}")


def size_on(ellipsoid: Any, size: int, rows: int = 1) -> int:
    """The size for `run` of measuring so many vertices, each for up to so many rows."""
    is_sphere = ellipsoid is None or ellipsoid == "sphere" or isinstance(ellipsoid, Real)
    return size if is_sphere else size * rows * ELLIPSOID_WEIGHT


def rows_and_distances(count: int, distance: ArrayLike) -> tuple[int, Floats]:
    """How many answers there are for `count` rows. A single row stands for each of many distances."""
    distances = distances_of(distance, None if count == 1 else count)
    return len(distances) if count == 1 else count, distances


def distances_of(distance: ArrayLike, count: int | None) -> Floats:
    """One distance, or one for each of `count` rows."""
    distances = contiguous(np.asarray(as_array("distance", distance), np.float64).ravel())
    if count is not None and len(distances) not in (1, count):
        raise ValueError(f"there are {len(distances)} distances for {count} rows")
    return distances


def rows_and_numbers(rows: dict[str, int], **given: ArrayLike) -> tuple[int, list[Floats]]:
    """How many answers there are, and each argument's numbers. One of a single row stands for all."""
    numbers = {
        name: contiguous(np.asarray(as_array(name, own), np.float64).ravel())
        for name, own in given.items()
    }
    count = common_length(rows | {name: len(own) for name, own in numbers.items()})
    return count, list(numbers.values())
