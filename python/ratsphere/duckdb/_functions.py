"""Functions that go row by row, as functions of SQL."""

import inspect
import re
from collections.abc import Callable
from functools import partial, reduce
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

import ratsphere

from .. import _native
from .._relations import holds
from .._rules import DEFAULT_RULES, Rules
from .._surface import surface_of


class Function(NamedTuple):
    call: Callable[..., Any]
    # How many geometries it takes, and how many numbers after those.
    geometries: int
    numbers: int
    result: str


def listed(names: str, geometries: int, numbers: int, result: str) -> dict[str, Function]:
    return {
        name: Function(getattr(ratsphere, name), geometries, numbers, result)
        for name in names.split()
    }


def predicate(name: str) -> Function:
    return Function(lambda a, b, rules: holds(name, a, b, rules, 1), 2, 0, "BOOLEAN")


PREDICATES = (
    "intersects contains contains_properly within covers covered_by touches crosses overlaps equals"
)

FUNCTIONS = {
    **{name: predicate(name) for name in PREDICATES.split()},
    **listed("dwithin", 2, 1, "BOOLEAN"),
    **listed("relate", 2, 0, "VARCHAR"),
    **listed("area length perimeter", 1, 0, "DOUBLE"),
    **listed("distance azimuth line_locate_point", 2, 0, "DOUBLE"),
    **listed("repair centroid point_on_surface boundary convex_hull", 1, 0, "BLOB"),
    **listed("union intersection difference xor", 2, 0, "BLOB"),
    **listed("buffer segmentize line_interpolate_point", 1, 1, "BLOB"),
    **listed("substring destination", 1, 2, "BLOB"),
}

ARROW_TYPES = {
    "BOOLEAN": pa.bool_(),
    "VARCHAR": pa.string(),
    "DOUBLE": pa.float64(),
    "BLOB": pa.binary(),
}


def geometries_of(column: Any) -> Any:
    """A column as WKB. A constant comes as many equal rows, and goes on as one."""
    if not isinstance(column.type, pa.BaseExtensionType):
        column = column[:1] if pc.all(pc.equal(column, column[0])).as_py() else column
    if pa.types.is_string(column.type) or pa.types.is_large_string(column.type):
        return pa.array(map(_native.wkb_of_wkt, column.to_pylist()), pa.large_binary())
    return column


def answers(function: Function, options: dict[str, Any], *columns: Any) -> Any:
    """NULL where an argument is, and where the function has NaN or `None`."""
    kind = ARROW_TYPES[function.result]
    are_there = reduce(pc.and_, (column.is_valid() for column in columns))
    columns = tuple(column.filter(are_there) for column in columns)
    if not (count := len(columns[0])):
        return pa.nulls(len(are_there), kind)
    geometries = map(geometries_of, columns[: function.geometries])
    numbers = (np.asarray(own.cast(pa.float64())) for own in columns[function.geometries :])
    try:
        values = function.call(*geometries, *numbers, **options)
    except ValueError as error:  # A row's number among these means nothing to the user.
        raise ValueError(re.sub(r"(, )?\brow \d+", "", str(error), count=1).lstrip(": ")) from None
    found = pa.array(values, from_pandas=True).cast(kind)
    mask = np.asarray(are_there)
    rows = np.cumsum(mask) - 1 if len(found) == count else np.zeros(len(mask), np.int64)
    return found.take(pa.array(rows, mask=~mask))


def register(
    connection: Any,
    *,
    prefix: str = "sphere_",
    ellipsoid: Any = "sphere",
    rules: Rules = DEFAULT_RULES,
) -> list[str]:
    """Adds functions such as `sphere_area` to a connection, and returns their names.

    They take GEOMETRY, WKB or WKT, and give WKB. They measure in metres and square metres on the
    `ellipsoid`. The predicates have SQL's meanings, so `sphere_contains(a, b)` is
    `sphere_within(b, a)`. NULL gives NULL. To join two tables use `sjoin`, since a function as the
    condition is asked about every pair.

    >>> import duckdb
    >>> connection = duckdb.connect()
    >>> "sphere_length" in register(connection)
    True
    >>> connection.sql("SELECT round(sphere_length('LINESTRING (179 0, -179 0)'))").fetchall()
    [(222390.0,)]
    """
    surface_of(ellipsoid)
    # To `area`, no ellipsoid means steradians.
    given = {"ellipsoid": "sphere" if ellipsoid is None else ellipsoid, "rules": rules}
    for name, function in FUNCTIONS.items():
        accepted = inspect.signature(function.call).parameters
        call = partial(answers, function, {key: given[key] for key in given if key in accepted})
        arity = function.geometries + function.numbers
        connection.create_function(
            prefix + name,
            with_arity(call, arity),
            None,
            function.result,
            type="arrow",
            null_handling="special",
        )
    return [prefix + name for name in FUNCTIONS]


def with_arity(call: Callable[..., Any], arity: int) -> Callable[..., Any]:
    """DuckDB counts a function's parameters, and lets those without annotations take any type."""
    if arity == 1:
        return lambda a: call(a)
    return (lambda a, b: call(a, b)) if arity == 2 else (lambda a, b, c: call(a, b, c))
