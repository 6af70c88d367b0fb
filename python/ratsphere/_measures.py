"""Distances, lengths and points of geometries, in metres.

`ellipsoid` is "wgs84", a radius, the equatorial and the polar semi-axis, or a pyproj ellipsoid. By
default it is the sphere of 6,371,008.8 m. Edges stay great-circle arcs, and it only measures them.
"""

from typing import Any

from . import _native
from ._geometries import Geometries, Operands
from ._jobs import run
from ._results import changed_rows, rows_like, values_like
from ._rules import DEFAULT_RULES, Rules, RulesOfTwo
from ._surface import size_on, surface_of


def distance(
    a: object,
    b: object,
    *,
    ellipsoid: Any = "sphere",
    rules: RulesOfTwo = DEFAULT_RULES,
    workers: int = 1,
) -> Any:
    """The least distance, row by row. It is 0 just if they intersect, and NaN if one is empty.

    >>> round(distance("POINT (0 0)", "LINESTRING (0 90, 0 89)", ellipsoid="wgs84"))
    9890272
    """
    pair, surface = Operands(a, b, rules), surface_of(ellipsoid)
    distances = run(
        lambda job: _native.distances(job, pair.native, pair.count, pair.rules, surface),
        workers,
        size_on(ellipsoid, pair.size, pair.count),
    )
    return values_like(pair.model, distances)


def closest_points(
    a: object,
    b: object,
    *,
    ellipsoid: Any = "sphere",
    rules: RulesOfTwo = DEFAULT_RULES,
    workers: int = 1,
) -> tuple[Any, Any]:
    """The point of each `a` and the point of each `b` at their least distance.

    Both are in the form of `a`. They are equal where the two intersect, and `None` if one is empty.

    >>> closest_points("POINT (0 0)", "LINESTRING (90 0, 100 0)")
    ('POINT (0 0)', 'POINT (90 0)')
    """
    pair, surface = Operands(a, b, rules), surface_of(ellipsoid)
    form = pair.model.native_form
    found = run(
        lambda job: _native.closest_points(job, pair.native, pair.count, pair.rules, surface, form),
        workers,
        size_on(ellipsoid, pair.size, pair.count),
    )
    first, second = ([ends and ends[side] for ends in found] for side in (0, 1))
    return rows_like(pair.model, first), rows_like(pair.model, second)


def lengths(geometries: object, ellipsoid: Any, rules: Rules, workers: int, has_lines: bool) -> Any:
    source, surface = Geometries("geometries", geometries, rules), surface_of(ellipsoid)
    metres = run(
        lambda job: _native.lengths(job, source.native, rules._native, surface, has_lines),
        workers,
        size_on(ellipsoid, source.size),
    )
    return values_like(source, metres)


def length(
    geometries: object, *, ellipsoid: Any = "sphere", rules: Rules = DEFAULT_RULES, workers: int = 1
) -> Any:
    """The length of each geometry's lines and, as in shapely, of its rings.

    >>> round(length("LINESTRING (179 0, -179 0)"))
    222390
    """
    return lengths(geometries, ellipsoid, rules, workers, has_lines=True)


def perimeter(
    geometries: object, *, ellipsoid: Any = "sphere", rules: Rules = DEFAULT_RULES, workers: int = 1
) -> Any:
    """The length of each repaired geometry's rings. A cut along the antimeridian is no part of them.

    >>> round(perimeter("POLYGON ((0 0, 90 0, 0 90, 0 0))", ellipsoid=2), 6)
    9.424778
    """
    return lengths(geometries, ellipsoid, rules, workers, has_lines=False)


def centroid(geometries: object, *, rules: Rules = DEFAULT_RULES, workers: int = 1) -> Any:
    """The point over each centre of mass: of the polygons, or else the lines, or else the points.

    It is `None` for an empty geometry, and where that centre is the sphere's own.

    >>> centroid("LINESTRING (179 0, -179 0)")
    'POINT (180 0)'
    """
    return changed_rows(_native.centroids, geometries, rules, workers)


def point_on_surface(geometries: object, *, rules: Rules = DEFAULT_RULES, workers: int = 1) -> Any:
    """A point well inside each geometry's polygons, such as for a label, or `None` if it is empty.

    It is the centroid where that is well inside. Without polygons it is a vertex near the centroid.

    >>> point_on_surface("LINESTRING (170 0, 179 5, -170 0)")
    'POINT (179 5)'
    """
    return changed_rows(_native.points_on_surface, geometries, rules, workers)
