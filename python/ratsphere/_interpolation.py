"""The values and queries of an interpolation, in any shape and with gaps."""

import math
from collections.abc import Iterator
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import Floats, Indices, contiguous, exact_numbers, refuse_rows, row_error
from ._jobs import run
from ._points import Points
from ._snap import points_in_space

Shape: TypeAlias = tuple[int, ...]


def vertex_fields(values: ArrayLike, vertex_of: Indices, count: int) -> tuple[Floats, Shape]:
    """A row for each vertex and a column for each field, and the shape that the columns had."""
    if isinstance(values, np.ma.MaskedArray):
        values = np.ma.filled(values.astype(np.float64), np.nan)
    try:
        array = exact_numbers("values", values).astype(np.float64, copy=False)
    except (TypeError, OverflowError):
        raise row_error("values", 0, "they must be real numbers, or NaN") from None
    refuse_rows("values", np.isinf(array), "a value is infinite")
    length = len(array) if array.ndim else -1
    are_rows = length == len(vertex_of) > count == vertex_of.max() + 1
    if length != count and not are_rows:
        cause = f"the first axis must have {count} values, a value for each vertex"
        raise row_error(
            "values", min(max(length, 0), count), f"{cause}; the shape is {array.shape}"
        )
    fields = array.reshape(length, math.prod(array.shape[1:]))
    if are_rows:
        has_value = ~np.isnan(fields)
        repeats, means = np.zeros((2, count, fields.shape[1]))
        np.add.at(repeats, vertex_of, has_value)
        np.add.at(means, vertex_of, np.where(has_value, fields, 0) / repeats[vertex_of].clip(1))
        fields = np.where(repeats > 0, means, np.nan)
    return fields, array.shape[1:]


def groups_by_gaps(fields: Floats) -> Iterator[tuple[NDArray[np.bool_], list[int]]]:
    """The vertices that have values, and the columns in which just those do."""
    has_value = ~np.isnan(fields.T)
    groups: dict[bytes, list[int]] = {}
    for column, pattern in enumerate(has_value):
        groups.setdefault(np.packbits(pattern).tobytes(), []).append(column)
    return ((has_value[columns[0]], columns) for columns in groups.values())


def query_limbs(
    points: Points | ArrayLike | None,
    lat: ArrayLike | None,
    lon: ArrayLike | None,
    precision: int,
    workers: int,
) -> tuple[Indices, Shape]:
    """The queries in one row, and the shape that they had."""
    shape = None
    if lat is not None and lon is not None:
        lat, lon = exact_numbers("lat", lat), exact_numbers("lon", lon)
        if max(lat.ndim, lon.ndim) > 1:
            shape = np.broadcast_shapes(lat.shape, lon.shape)
            lat, lon = np.broadcast_to(lat, shape).ravel(), np.broadcast_to(lon, shape).ravel()
    elif points is not None and not isinstance(points, Points):
        points = exact_numbers("vectors", points)
        if points.ndim > 2:
            shape, points = points.shape[:-1], points.reshape(-1, points.shape[-1])
    limbs = points_in_space(points, lat, lon, precision, workers)._limbs
    return limbs, shape or (len(limbs),)


def interpolated(
    mesh: _native.Triangulation, limbs: Indices, method: str, fields: Floats, workers: int
) -> Floats:
    size, fields = limbs.size + fields.size, contiguous(fields)
    values = run(lambda job: mesh.interpolate(job, limbs, method, fields), workers, size)
    return values.reshape(len(limbs), fields.shape[1])


def gradients_of(mesh: _native.Triangulation, values: Floats) -> Floats:
    return run(lambda _: mesh.gradients(contiguous(values)), size=len(values)).reshape(-1, 3)
