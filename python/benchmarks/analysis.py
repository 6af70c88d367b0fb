"""Times visits, counts, median lines, cleaning and joins in SQL, each beside a peer or a neighbour.

    python analysis.py COUNTRIES.geojson [WORD]...

Each time is the least CPU time of three whole calls on one thread. Only rows that have all the
words are run. The file is Natural Earth's countries at 1:50M.
"""

import sys
import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any

import duckdb
import numpy as np
import pyarrow as pa
import shapely
from rows import report
from shapes import METRES_A_DEGREE, Row, places, read

import ratsphere
import ratsphere.duckdb

random = np.random.default_rng(1)
ZONE_METRES = 200 * 1852


def tracks(count: int, fixes: int, step: float) -> Any:
    """Wandering ships, whose fixes are so many degrees apart."""
    headings = np.cumsum(random.normal(0, 0.2, (count, fixes)), axis=1)
    headings += random.uniform(0, 7, (count, 1))
    steps = np.stack([np.cos(headings), np.sin(headings)], axis=-1) * step
    path = np.cumsum(steps, axis=1) + random.uniform([-180, -55], [180, 55], (count, 1, 2))
    return shapely.linestrings((path[..., 0] + 180) % 360 - 180, path[..., 1].clip(-89, 89))


def anchored(fixes: int) -> Any:
    return shapely.linestrings(random.normal([9, 48], 10 / METRES_A_DEGREE, (fixes, 2)))


def orbits(count: int) -> Any:
    """The ground tracks of a satellite in a sun-synchronous orbit, with a fix for each degree."""
    angles = np.radians(np.arange(361) + 360 * np.arange(count)[:, None])
    tilt = np.radians(98.6)
    lon = np.degrees(np.arctan2(np.cos(tilt) * np.sin(angles), np.cos(angles)) - angles / 14.3)
    lat = np.degrees(np.arcsin(np.sin(tilt) * np.sin(angles)))
    return shapely.linestrings((lon + 180) % 360 - 180, lat)


def planar_counts(swaths: Any) -> Any:
    lines = shapely.union_all(shapely.boundary(swaths))
    pieces = shapely.get_parts(shapely.polygonize([lines]))
    rows = shapely.STRtree(shapely.point_on_surface(pieces)).query(swaths, "contains")[1]
    return pieces, np.bincount(rows)


def parcels(side: int) -> Any:
    """Cells about 100 m wide, each of which is drawn apart to within 10 cm."""
    sites = shapely.multipoints(random.uniform(0, side / 1000, (side * side, 2)) + [9, 48])
    cells = shapely.get_parts(shapely.voronoi_polygons(sites))
    cells = shapely.segmentize(shapely.intersection(cells, sites.envelope), 3e-4)
    noise = partial(random.normal, 0, 0.1 / METRES_A_DEGREE)
    rings = [np.array(cell.exterior.coords)[:-1] for cell in cells]
    return np.array([shapely.Polygon(ring + noise(ring.shape)) for ring in rings])


def visits(countries: Any) -> Iterator[Row]:
    zones = ratsphere.buffer(countries, ZONE_METRES)
    for count, fixes, target in (500, 1000, 1.5), (5, 100_000, None), (50_000, 10, None):
        lines = tracks(count, fixes, 0.05)
        for name, polygons in ("countries", countries), ("200-mile zones", zones):
            yield (
                f"visits of {count:,} tracks of {fixes:,} fixes to {name}, against `clip`",
                target,
                partial(ratsphere.visits, lines, polygons),
                partial(ratsphere.clip, lines, polygons),
            )


def swaths() -> Iterator[Row]:
    for count, half_width, target in (86, 145e3, 0.5), (86, 1165e3, 0.5), (172, 145e3, None):
        polygons = ratsphere.buffer(orbits(count), half_width, cap_style="flat")
        for call in ratsphere.overlap_counts, ratsphere.self_overlay:
            yield (
                f"`{call.__name__}` of {count} orbits, {half_width / 500:,.0f} km wide, against shapely",
                target,
                partial(call, polygons),
                partial(planar_counts, polygons),
            )
    for name, lines, metres in [
        ("86 orbits by 145 km", orbits(86), 145e3),
        ("50 tracks of 1,000 fixes by 2 steps", tracks(50, 1000, 0.05), 11e3),
        ("5 tracks of 1,000 fixes by 20 steps", tracks(5, 1000, 0.05), 110e3),
        ("a track of 1,000 fixes by 200 steps", tracks(1, 1000, 0.005), 110e3),
        ("a track of 10,000 fixes by 200 steps", tracks(1, 10_000, 0.005), 110e3),
        ("1,000 fixes at anchor by 100 km", anchored(1000), 100e3),
        ("10,000 fixes at anchor by 100 km", anchored(10_000), 100e3),
    ]:
        yield (
            f"flat ends for {name}, against round ones",
            None,
            partial(ratsphere.buffer, lines, metres, cap_style="flat"),
            partial(ratsphere.buffer, lines, metres),
        )


def cells(countries: Any) -> Iterator[Row]:
    def zones(**options: Any) -> Any:
        waters = ratsphere.buffer(
            countries, ZONE_METRES, dissolve=True, ellipsoid=options["ellipsoid"]
        )
        divided = ratsphere.voronoi_polygons(countries, waters, **options)
        return ratsphere.difference(divided, countries)

    for ellipsoid, tolerance in ("wgs84", None), ("sphere", None), ("wgs84", 100), ("wgs84", 1):
        yield (
            f"200-mile zones with median lines, {ellipsoid}, to {tolerance or 10} m, against their buffer",
            None if tolerance else 10,
            partial(zones, ellipsoid=ellipsoid, tolerance=tolerance),
            partial(ratsphere.buffer, countries, ZONE_METRES, ellipsoid=ellipsoid),
        )
    for count in 1000, 10_000, 100_000:
        points = shapely.points(*places(count))
        yield (
            f"cells of {count:,} points on WGS 84, against the sphere",
            None,
            partial(ratsphere.voronoi_polygons, points, ellipsoid="wgs84"),
            partial(ratsphere.voronoi_polygons, points),
        )


def cleaning(countries: Any) -> Iterator[Row]:
    countries = countries[shapely.get_type_id(countries) != shapely.GeometryType.GEOMETRYCOLLECTION]
    moved = ratsphere.repair(
        [shapely.affinity.translate(own, *random.normal(0, 1e-3, 2)) for own in countries]
    )
    for name, layer, metres in [
        ("2,500 parcels", parcels(50), 1),
        ("10,000 parcels", parcels(100), 1),
        ("countries", countries, 1000),
        ("countries that are each moved by 100 m", moved, 1000),
    ]:
        yield (
            f"`coverage_clean` of {name}, against shapely",
            2,
            partial(ratsphere.coverage_clean, layer, metres),
            partial(shapely.coverage_clean, layer, gap_width=metres / METRES_A_DEGREE),
        )


def joins(countries: Any) -> Iterator[Row]:
    connection = duckdb.connect(config={"threads": 1})

    def stored(name: str, wkb: Any) -> Any:
        connection.from_arrow(pa.table({"id": np.arange(len(wkb)), "wkb": wkb})).create(name)
        return connection.table(name)

    def join(left: Any, right: Any) -> Any:
        return ratsphere.duckdb.sjoin(left, right).select("id_left, id_right").fetchnumpy()

    polygons = pa.array(shapely.to_wkb(countries))
    zones = stored("zones", polygons)
    for count in 200, 200_000, 2_000_000:
        points = pa.array(shapely.to_wkb(shapely.points(*places(count))))
        table = stored(f"points_{count}", points)
        for name, relations, arrays in [
            (f"{count:,} points with countries", (table, zones), (points, polygons)),
            (f"countries with {count:,} points", (zones, table), (polygons, points)),
        ]:
            yield (
                f"DuckDB's `sjoin` of {name}, against `query`",
                1.5,
                partial(join, *relations),
                partial(ratsphere.query, *arrays),
            )


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    warnings.simplefilter("ignore")
    countries = shapely.make_valid(read(sys.argv[1]))
    groups = visits(countries), swaths(), cells(countries), cleaning(countries), joins(countries)
    report(list(groups), sys.argv[2:])


if __name__ == "__main__":
    main()
