"""Times predicates, joins, cuts, buffers and simplification beside shapely.

    python shapes.py COUNTRIES.geojson COAST.geojson FINE_COUNTRIES.geojson [WORD]...

Each time is the least CPU time of three whole calls on one thread, the index included. Only rows
that have all the words are run. The files are Natural Earth's, at 1:50M, 1:50M and 1:10M.
"""

import json
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import shapely

import ratsphere

Call = Callable[[], object]
Row = tuple[str, float | None, Call, Call]

METRES_A_DEGREE = 111_195


def read(path: str) -> Any:
    features = json.loads(Path(path).read_text("utf-8"))["features"]
    return np.array([shapely.geometry.shape(feature["geometry"]) for feature in features])


def places(count: int, seed: int = 1) -> tuple[Any, Any]:
    random = np.random.default_rng(seed)
    sines = random.uniform(-0.999, 0.999, count)
    return random.uniform(-179.5, 179.5, count), np.degrees(np.arcsin(sines))


def boxes(count: int, size: float = 0.1) -> Any:
    lon, lat = places(count)
    return shapely.box(lon, lat, lon + size, lat + size)


def flights(count: int) -> Any:
    ends = np.column_stack(places(2 * count, 2)).reshape(count, 2, 2)
    return shapely.linestrings(ends)


def seconds(call: Call) -> float:
    def once() -> float:
        start = time.process_time()
        call()
        return time.process_time() - start

    first = once()
    return first if first > 5 else min(first, once(), once())


def planar_query(a: Any, b: Any, predicate: str = "intersects", **options: float) -> object:
    """shapely prepares what it is asked about, so the large shapes are the queries."""
    return shapely.STRtree(a).query(b, predicate, **options)


def planar_pieces(lines: Any, polygons: Any) -> object:
    rows, columns = shapely.STRtree(lines).query(polygons, "intersects")
    return shapely.intersection(lines[columns], polygons[rows])


def joins(countries: Any, coast: Any) -> Iterator[Row]:
    degrees = 50_000 / METRES_A_DEGREE
    for count, scale in (200_000, 1), (2_000_000, None):
        points, small = shapely.points(*places(count)), boxes(count)
        for name, target, a in ("points in", 0.25, points), ("small boxes that meet", 0.5, small):
            yield (
                f"{count:,} {name} countries",
                scale and target,
                lambda a=a: ratsphere.query(a, countries),
                lambda a=a: planar_query(a, countries),
            )
        yield (
            f"{count:,} points within 50 km of a coast",
            scale and 0.5,
            lambda a=points: ratsphere.query(a, coast, "dwithin", 50_000),
            lambda a=points: planar_query(a, coast, "dwithin", distance=degrees),
        )
        yield (
            f"the nearest coast of {count // 10:,} points",
            scale and 0.1,
            lambda a=points[: count // 10]: ratsphere.nearest(a, coast),
            lambda a=points[: count // 10]: shapely.STRtree(coast).query_nearest(a),
        )


def cuts(countries: Any, coast: Any) -> Iterator[Row]:
    valid, routes, small = shapely.make_valid(countries), flights(1500), boxes(200_000)
    for name, lines in ("the coast", coast), ("1,500 flights", routes):
        yield (
            f"{name} cut by countries",
            1,
            lambda lines=lines: ratsphere.pieces(lines, countries),
            lambda lines=lines: planar_pieces(lines, valid),
        )
    land = shapely.union_all(valid)
    yield (
        "200,000 small boxes that meet one shape of all land",
        None,
        lambda: ratsphere.intersects(land, small),
        lambda: planar_query(small, land),
    )
    yield (
        "1,500 flights that meet the coast",
        None,
        lambda: ratsphere.query(routes, coast),
        lambda: planar_query(routes, coast),
    )
    yield (
        "the coast that meets 1,500 flights",
        None,
        lambda: ratsphere.query(coast, routes),
        lambda: planar_query(routes, coast),
    )
    yield (
        "countries that touch",
        None,
        lambda: ratsphere.query(countries, countries, "touches"),
        lambda: planar_query(valid, valid, "touches"),
    )


def buffers(countries: Any, fine: Any) -> Iterator[Row]:
    valid, fine = shapely.make_valid(countries), shapely.make_valid(fine)
    points = shapely.points(*places(20_000))
    for name, target, shapes, metres in [
        ("countries by 200 nmi", 0.25, valid, 370_400),
        ("countries by 12 nmi", 1, valid, 22_224),
        ("20,000 points by 1 km", 0.5, points, 1000),
        *((f"fine countries by {km:,} km", None, fine, 1000 * km) for km in (1, 100, 2000)),
    ]:
        # With 18 chords to a quarter, a circle is within 0.1% of its radius.
        yield (
            f"buffer of {name}",
            target,
            lambda a=shapes, metres=metres: ratsphere.buffer(a, metres),
            lambda a=shapes, metres=metres: shapely.buffer(a, metres / METRES_A_DEGREE, 18),
        )
    polygons = shapely.buffer(fine, 0)
    yield (
        "simplify fine countries by 5 km",
        0.5,
        lambda: ratsphere.simplify(polygons, 5000),
        lambda: shapely.coverage_simplify(polygons, 5000 / METRES_A_DEGREE),
    )


def main() -> None:
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    warnings.simplefilter("ignore")
    countries, coast, fine = map(read, sys.argv[1:4])
    print("| work | ours, s | shapely, s | ratio | target |\n|---|---|---|---|---|")
    for group in joins(countries, coast), cuts(countries, coast), buffers(countries, fine):
        for name, target, ours, theirs in group:
            if all(word in name for word in sys.argv[4:]):
                own, peer = seconds(ours), seconds(theirs)
                print(f"| {name} | {own:.3f} | {peer:.3f} | {own / peer:.2f} | {target or ''} |")


if __name__ == "__main__":
    main()
