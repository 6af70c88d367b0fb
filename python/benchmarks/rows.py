"""Times calls on many small rows, and on crowded inputs, each beside a peer or a neighbouring input.

    python rows.py COUNTRIES.geojson STATES.geojson [WORD]...

Each time is the least CPU time of three whole calls on one thread. Only rows that have all the
words are run. The files are Natural Earth's countries and its states of a few large countries, both
at 1:50M. The states are the *sparse* polygons.
"""

import sys
import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pyproj
import shapely
from shapes import METRES_A_DEGREE, Row, boxes, flights, places, planar_query, read, seconds

import ratsphere

random = np.random.default_rng(1)


def in_degrees(metres: Any, lon: float = 9.2) -> Any:
    """Places that are so far east and north of one at 48.8° N."""
    return np.asarray(metres) / METRES_A_DEGREE / [np.cos(np.radians(48.8)), 1] + [lon, 48.8]


def circle(count: int, radius: Any) -> Any:
    angles = np.arange(count) * 2 * np.pi / count
    return np.column_stack([radius * np.cos(angles), radius * np.sin(angles)])


def scattered(count: int, metres: float) -> Any:
    return shapely.points(in_degrees(random.normal(size=(count, 2)) * metres))


def joins(countries: Any, states: Any) -> Iterator[Row]:
    for count, scale in (200_000, 1), (2_000_000, None):
        points = shapely.points(*places(count))
        for name, target, rows, polygons in [
            ("points in countries", 0.3, points, countries),
            ("points in sparse polygons", 0.5, points, states),
            ("small boxes that meet sparse polygons", 1, boxes(count), states),
        ]:
            yield (
                f"{count:,} {name}",
                scale and target,
                partial(ratsphere.query, rows, polygons),
                partial(planar_query, rows, polygons),
            )
            yield (
                f"{count:,} {name}, as the second argument",
                None,
                partial(ratsphere.query, polygons, rows),
                partial(planar_query, rows, polygons),
            )
    routes, small = flights(1500), boxes(200_000)
    for name, sides in ("first", (routes, small)), ("second", (small, routes)):
        yield (
            f"1,500 flights that meet 200,000 small boxes, as the {name} argument",
            None,
            partial(ratsphere.query, *sides),
            partial(planar_query, small, routes),
        )
    for name, polygons in ("states", states), ("countries", countries):
        yield (
            f"{name} that touch",
            1,
            partial(ratsphere.query, polygons, polygons, "touches"),
            partial(planar_query, polygons, polygons, "touches"),
        )


def measures() -> Iterator[Row]:
    ends = places(100_000, 1), places(100_000, 2)
    points = [shapely.points(*end) for end in ends]
    yield (
        "distances of 100,000 pairs of points on WGS 84, against pyproj",
        1.3,
        partial(ratsphere.distance, *points, ellipsoid="wgs84"),
        partial(pyproj.Geod(ellps="WGS84").inv, *ends[0], *ends[1]),
    )
    heading = np.cumsum(random.normal(size=10_000) * 0.1)
    steps = 100 * np.column_stack([np.cos(heading), np.sin(heading)])
    line, posts = shapely.LineString(in_degrees(np.cumsum(steps, 0))), np.linspace(0, 1, 1000)
    yield (
        "1,000 posts along a line of 10,000 vertices on WGS 84",
        0.5,
        partial(ratsphere.line_interpolate_point, line, posts * 1e6, ellipsoid="wgs84"),
        partial(shapely.line_interpolate_point, line, posts * line.length),
    )


def reshaped(countries: Any, states: Any) -> Iterator[Row]:
    for name, target, shapes, metres in [
        ("20,000 points by 1 km", 0.7, shapely.points(*places(20_000)), 1000),
        ("states by 12 nmi", 1, states, 22_224),
        ("countries by 12 nmi", 1, countries, 22_224),
    ]:
        yield (
            f"buffers of {name}",
            target,
            partial(ratsphere.buffer, shapes, metres),
            partial(shapely.buffer, shapes, metres / METRES_A_DEGREE, quad_segs=18),
        )
    for name, shapes in ("states", states), ("countries", countries):
        repairs = partial(ratsphere.repair, shapes), partial(shapely.make_valid, shapes)
        yield f"repair of valid {name}", 1.5, *repairs


def crowded_searches() -> Iterator[Row]:
    for count in 600, 6000:
        rings = [circle(count, random.uniform(19_800, 20_000, count)) for _ in range(2)]
        far = shapely.Polygon(in_degrees(rings[0])), shapely.Polygon(in_degrees(rings[1], 60))
        yield (
            f"cliff: WGS 84 distance of far polygons of {count:,} vertices, against the sphere's",
            10,
            partial(ratsphere.distance, *far, ellipsoid="wgs84"),
            partial(ratsphere.distance, *far),
        )
    corners = np.mgrid[:60, :60].reshape(2, -1).T / 2
    cells = shapely.box(*in_degrees(corners).T, *in_degrees(corners + 0.5).T)
    points = shapely.points(in_degrees(random.uniform(0, 30, (20_000, 2))))
    yield (
        "cliff: 20,000 points in 3,600 cells that are half a metre wide",
        5,
        partial(ratsphere.query, points, cells),
        partial(planar_query, points, cells),
    )
    for count in 3000, 30_000:
        rows = scattered(count, 100)
        yield (
            f"cliff: the nearest of {count:,} equal points, against distinct ones",
            3,
            partial(ratsphere.nearest, rows, scattered(count, 0)),
            partial(ratsphere.nearest, rows, scattered(count, 100)),
        )


def crowded_outlines() -> Iterator[Row]:
    for count in 1000, 10_000:
        disc = ratsphere.buffer("POINT (9.2 48.8)", 1e4, 1e4 * (np.pi / count) ** 2 / 3)
        yield (
            f"cliff: a disc of {count:,} vertices shrunk by its radius, against 99% of it",
            5,
            partial(ratsphere.buffer, disc, -1e4),
            partial(ratsphere.buffer, disc, -9900),
        )
        south = random.uniform(48, 49, count)
        sliding = shapely.box(9, south, 10, south + 1)
        yield (
            f"cliff: the union of {count:,} boxes that slide along two meridians",
            3,
            partial(ratsphere.union_all, sliding),
            partial(shapely.union_all, sliding),
        )
        discs = shapely.buffer(scattered(count, 0.3), 0.5, quad_segs=16)
        yield (
            f"cliff: the union of {count:,} large discs whose centres are within 1 m",
            10,
            partial(ratsphere.union_all, discs),
            partial(shapely.union_all, discs),
        )
    for count in 300, 3000:
        fixes = scattered(count, 3)
        yield (
            f"cliff: {count:,} fixes buffered by 40 km and dissolved, against their discs' union",
            2,
            partial(ratsphere.buffer, fixes, 40_000, dissolve=True),
            lambda fixes=fixes: ratsphere.union_all(ratsphere.buffer(fixes, 40_000)),
        )


def report(groups: list[Iterator[Row]], words: list[str]) -> None:
    print("| work | ours, ms | baseline, ms | ratio | target |\n|---|---|---|---|---|")
    for group in groups:
        for name, target, ours, theirs in group:
            if all(word in name for word in words):
                own, peer = 1000 * seconds(ours), 1000 * seconds(theirs)
                cells = name, f"{own:.1f}", f"{peer:.1f}", f"{own / peer:.2f}", target or ""
                print("|", " | ".join(map(str, cells)), "|", flush=True)


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    warnings.simplefilter("ignore")
    countries, states = (shapely.make_valid(read(path)) for path in sys.argv[1:3])
    groups = joins(countries, states), measures(), reshaped(countries, states)
    report([*groups, crowded_searches(), crowded_outlines()], sys.argv[3:])


if __name__ == "__main__":
    main()
