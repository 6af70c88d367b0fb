"""Visits, distances along lines, and directions. Metres and `ellipsoid` are as for `distance`."""

from typing import Any

from numpy.typing import ArrayLike

from . import _native
from ._arrays import Floats, Indices
from ._geometries import Geometries, Inputs, Operands
from ._index import Index
from ._jobs import run
from ._results import rows_or_list, values_like
from ._rules import DEFAULT_RULES, Rules, RulesOfTwo, rules_of_each
from ._surface import rows_and_distances, rows_and_numbers, size_on, surface_of


def visits(
    lines: object,
    zones: object,
    *,
    ellipsoid: Any = "sphere",
    rules: RulesOfTwo = DEFAULT_RULES,
    workers: int = 1,
) -> tuple[Indices, Indices, Floats, Floats]:
    """Each stretch of a line in a zone: the line's row, the zone's row, the start and the end.

    A position is a vertex's number as it was given, plus a share of the next edge's length. So
    `np.interp(start, np.arange(len(times)), times)` is the time of arrival. The vertices of a
    MultiLineString are counted through its parts. Visits come in the order of the lines, and then
    of their starts.

    A zone includes its border. A line that only touches it has no visit, unless it rests there.
    A point in it has one of no length. Missing and empty rows have none, and nor have zones without
    polygons. A polygon is refused as a line. `zones` may be an `Index`.

    >>> port = "POLYGON ((179 -1, -179 -1, -179 1, 179 1, 179 -1))"
    >>> _, _, start, end = visits("LINESTRING (178 0, 180 0, 180 0, 176 0)", port)
    >>> start.round(6), end.round(6)
    (array([0.5]), array([2.25]))
    """
    surface = surface_of(ellipsoid)
    if isinstance(zones, Index):
        source = Geometries("lines", lines, rules_of_each(rules)[0])
        operands, own = (source.native, zones._index), source.rules._native
    else:
        both = Inputs(lines, zones, rules, ("lines", "zones"))
        operands, own = both.native, both.rules
    rows, positions = run(lambda job: _native.visits(job, operands, own, surface), workers)
    return *rows, *positions


def line_interpolate_point(
    lines: object,
    distance: ArrayLike,
    *,
    normalized: bool = False,
    ellipsoid: Any = "sphere",
    rules: Rules = DEFAULT_RULES,
    workers: int = 1,
) -> Any:
    """The point at so many metres along each line, or `None` for a geometry without lines.

    A negative distance counts from the end, and one that is too long gives that end. A single line
    may have many distances, and then gives a list. If `normalized`, they are shares of its length.

    >>> line_interpolate_point("LINESTRING (10 0, 20 5)", [0, 1e9])
    ['POINT (10 0)', 'POINT (20 5)']
    """
    source, surface = Geometries("lines", lines, rules), surface_of(ellipsoid)
    count, distances = rows_and_distances(len(source), distance)
    rows, form = ((count, bool(normalized)), distances), source.native_form
    results = run(
        lambda job: _native.points_along(job, source.native, rows, rules._native, surface, form),
        workers,
        size_on(ellipsoid, source.size + len(distances), count),
    )
    return rows_or_list(source, count, results)


def line_locate_point(
    line: object,
    other: object,
    *,
    normalized: bool = False,
    ellipsoid: Any = "sphere",
    rules: RulesOfTwo = DEFAULT_RULES,
    workers: int = 1,
) -> Any:
    """The metres along each line to its nearest place to a point, or to any other geometry.

    Where the line passes that place twice, it is the first time, and if it meets the other, it is
    where it first does. It is NaN without lines, or if the other is empty. If `normalized`, it is a
    share of the length.

    >>> round(line_locate_point("LINESTRING (179 0, -178 0)", "POINT (180 1)"))
    111195
    """
    pair, surface = Operands(line, other, rules), surface_of(ellipsoid)
    along = pair.count, bool(normalized)
    distances = run(
        lambda job: _native.distances_along(job, pair.native, along, pair.rules, surface),
        workers,
        size_on(ellipsoid, pair.size, pair.count),
    )
    return values_like(pair.model, distances)


def substring(
    line: object,
    start: ArrayLike,
    end: ArrayLike,
    *,
    normalized: bool = False,
    ellipsoid: Any = "sphere",
    rules: Rules = DEFAULT_RULES,
    workers: int = 1,
) -> Any:
    """What of each line is between two distances, which count as for `line_interpolate_point`.

    It runs backwards if the start is beyond the end, and is a point if they are at one place. It is
    empty without lines, and `None` where a distance is NaN.

    >>> substring("LINESTRING (0 0, 1 0, 1 1)", 1e9, 0)
    'LINESTRING (1 1, 1 0, 0 0)'
    """
    source, surface = Geometries("lines", line, rules), surface_of(ellipsoid)
    count, distances = rows_and_numbers({"line": len(source)}, start=start, end=end)
    rows, form = ((count, bool(normalized)), distances), source.native_form
    results = run(
        lambda job: _native.substrings(job, source.native, rows, rules._native, surface, form),
        workers,
        size_on(ellipsoid, source.size * count),
    )
    return rows_or_list(source, count, results)


def segmentize(
    geometries: object,
    max_segment_length: ArrayLike,
    *,
    ellipsoid: Any = "sphere",
    rules: Rules = DEFAULT_RULES,
    workers: int = 1,
) -> Any:
    """The geometries with each edge that is longer than so many metres parted into equal steps.

    Polygons are repaired on the way, and neighbours get the same vertices along a shared edge.
    Z and M are dropped.

    >>> segmentize("LINESTRING (0 0, 2 0)", 150_000)
    'LINESTRING (0 0, 1 0, 2 0)'
    """
    source, surface = Geometries("geometries", geometries, rules), surface_of(ellipsoid)
    rows, form = rows_and_distances(len(source), max_segment_length), source.native_form
    results = run(
        lambda job: _native.segmentize(job, source.native, rows, rules._native, surface, form),
        workers,
    )
    return rows_or_list(source, rows[0], results)


def azimuth(
    a: object,
    b: object,
    *,
    ellipsoid: Any = "sphere",
    rules: RulesOfTwo = DEFAULT_RULES,
    workers: int = 1,
) -> Any:
    """The direction from each point of `a` to that of `b`, in degrees clockwise from north.

    It is from 0 to under 360, and NaN for equal, empty or missing points. At a pole, north is the
    way on along the meridian of its own longitude. Other geometries than points are refused.

    >>> azimuth("POINT (-179 0)", "POINT (179 0)")
    270.0
    """
    pair, surface = Operands(a, b, rules), surface_of(ellipsoid)
    degrees = run(
        lambda job: _native.azimuths(job, pair.native, pair.count, surface), workers, pair.size
    )
    return values_like(pair.model, degrees)


def destination(
    a: object,
    azimuth: ArrayLike,
    distance: ArrayLike,
    *,
    ellipsoid: Any = "sphere",
    rules: Rules = DEFAULT_RULES,
    workers: int = 1,
) -> Any:
    """The point at so many metres from each of `a`, along the geodesic that starts at an `azimuth`.

    It is `None` for an empty or missing point, and where a number is NaN. A single point may have
    many azimuths or distances, and then gives a list.

    >>> from ratsphere import bounds
    >>> bounds(destination("POINT (179 0)", 90, 222_390)).round(3).tolist()
    [-179.0, 0.0, -179.0, 0.0]
    """
    source, surface = Geometries("a", a, rules), surface_of(ellipsoid)
    rows = rows_and_numbers({"a": len(source)}, azimuth=azimuth, distance=distance)
    form = source.native_form
    results = run(
        lambda job: _native.destinations(job, source.native, rows, rules._native, surface, form),
        workers,
        source.size + rows[0],
    )
    return rows_or_list(source, rows[0], results)
