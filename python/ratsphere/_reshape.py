"""Buffers, simplification, hulls, boundaries and extents. Distances are as for `distance`."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Floats
from ._geometries import Geometries
from ._jobs import run
from ._results import changed_rows, decoded, rows_like, rows_or_list
from ._rules import DEFAULT_RULES, Rules
from ._surface import rows_and_distances, size_on, surface_of

# Below this, simplifying writes long arcs with so many vertices that writing is most of the work.
FINE_METRES = 6


def buffer(
    geometries: object,
    distance: ArrayLike,
    tolerance: float | None = None,
    *,
    dissolve: bool = False,
    cap_style: Any = "round",
    single_sided: bool = False,
    ellipsoid: Any = "sphere",
    rules: Rules = DEFAULT_RULES,
    workers: int = 1,
) -> Any:
    """All that is within so many metres of each geometry, with round joins.

    `distance` may differ from row to row, and a negative one shrinks polygons. Every point nearer
    than it less the `tolerance` is inside, and every point farther than it plus that is outside. The
    tolerance is in metres, and 0.1% of the distance by default. With `dissolve`, the result is one
    geometry for all rows together.

    With `cap_style="flat"`, a line's buffer stops at a right angle at its ends, as a swath does.
    With `single_sided` it also has flat ends, and lies only on the left, or on the right if the
    distance is negative. Points then vanish, and polygons are buffered as usual.

    >>> from ratsphere import area
    >>> round(area(buffer("POINT (180 90)", 1000), ellipsoid="sphere"), -4)
    3140000.0
    """
    source, surface = Geometries("geometries", geometries, rules), surface_of(ellipsoid)
    count, distances = rows_and_distances(len(source), distance)
    if (ends := getattr(cap_style, "name", cap_style)) not in ("round", "flat"):
        raise ValueError(f"cap_style must be 'round' or 'flat', not {cap_style!r}")
    choices = [bool(dissolve), ends == "flat", bool(single_sided)]
    widths, form = (distances, tolerance, choices), source.native_form
    results = run(
        lambda job: _native.buffer(job, source.native, rules._native, surface, widths, form),
        workers,
    )
    if dissolve:
        whole = decoded(source, results)[0]
        return whole.as_py() if source.form == "arrow" else whole
    return rows_or_list(source, count, results)


def simplify(
    geometries: object,
    tolerance: float,
    *,
    ellipsoid: Any = "sphere",
    rules: Rules = DEFAULT_RULES,
    workers: int = 1,
) -> Any:
    """The geometries with fewer vertices. No ring or line moves by more than so many metres.

    All rows are simplified together: nothing comes to cross, and shared borders stay shared. Lines
    keep their ends and junctions, and an island smaller than the tolerance stays as a triangle.

    >>> simplify("LINESTRING (0 0, 1 0.01, 2 0)", 2000)
    'LINESTRING (0 0, 2 0)'
    """
    source, surface = Geometries("geometries", geometries, rules), surface_of(ellipsoid)
    metres, form = float(tolerance), source.native_form
    weight = math.sqrt(FINE_METRES / metres) if 0 < metres < FINE_METRES else 1
    results = run(
        lambda job: _native.simplify(job, source.native, rules._native, surface, metres, form),
        workers,
        size_on(ellipsoid, source.size) * weight,
    )
    return rows_like(source, results)


def convex_hull(geometries: object, *, rules: Rules = DEFAULT_RULES, workers: int = 1) -> Any:
    """The least convex set about each geometry. If that lies in no hemisphere, it is the sphere.

    >>> convex_hull("MULTIPOINT (179 0, -179 0, 180 1, 180 0.5)", rules=Rules(oriented=True))
    'POLYGON ((179 0, -179 0, 180 1, 179 0))'
    """
    return changed_rows(_native.convex_hulls, geometries, rules, workers)


def boundary(geometries: object, *, rules: Rules = DEFAULT_RULES, workers: int = 1) -> Any:
    """The rings of each repaired geometry as lines, and the ends of its lines as points.

    A cut along the antimeridian is no part of it. That of a point or a closed line is empty.

    >>> boundary("LINESTRING (179 0, -179 0)")
    'MULTIPOINT ((179 0), (-179 0))'
    """
    return changed_rows(_native.boundaries, geometries, rules, workers)


def bounds(geometries: object, *, rules: Rules = DEFAULT_RULES, workers: int = 1) -> Floats:
    """West, south, east and north of each geometry, along a last axis, or NaN if it is empty.

    As in RFC 7946, west is greater than east over the antimeridian, and a box about a pole goes
    from -180 to 180. It holds the arcs, and not just the vertices.

    >>> bounds("LINESTRING (170 0, -170 5)").tolist()
    [170.0, 0.0, -170.0, 5.0]
    """
    source = Geometries("geometries", geometries, rules)
    sides = run(
        lambda job: _native.bounding_boxes(job, source.native, rules._native), workers, source.size
    )
    return sides.reshape(*source.shape, 4)


def enclosing_cap(
    geometries: object, *, rules: Rules = DEFAULT_RULES, workers: int = 1
) -> tuple[Any, Any, Any]:
    """The latitude, the longitude and the radius in degrees of each smallest enclosing cap.

    They are NaN for an empty geometry. For one that lies in no hemisphere, the radius is 180.

    >>> [round(float(degrees), 9) for degrees in enclosing_cap("LINESTRING (170 0, -160 0)")]
    [0.0, -175.0, 15.0]
    """
    source = Geometries("geometries", geometries, rules)
    caps = run(
        lambda job: _native.enclosing_caps(job, source.native, rules._native), workers, source.size
    )
    lat, lon, radius = np.moveaxis(caps.reshape(*source.shape, 3), -1, 0)
    return lat, lon, radius
