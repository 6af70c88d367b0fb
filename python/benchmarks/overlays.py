"""Times small and redundant overlays beside shapely.

    python overlays.py COUNTRIES.geojson

Each time is the least CPU time of three whole calls on one thread.
"""

import sys
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely
from shapes import Row, boxes, read, seconds

import ratsphere


def rows(countries: Any) -> Iterator[Row]:
    random, small = np.random.default_rng(1), boxes(100_000)
    shifted = shapely.transform(small, lambda places: places + 0.04)
    large = countries[np.argmax(shapely.get_num_coordinates(countries))]
    west, south, east, north = large.bounds
    lon, lat = random.uniform(west, east, 1000), random.uniform(south, north, 1000)
    probes, wkb = shapely.box(lon, lat, lon + 0.5, lat + 0.5), large.wkb
    discs = shapely.buffer(shapely.points(random.uniform(0, 20, (20_000, 2))), 0.5, 8)
    for name, target, own, peer, arguments in [
        ("`repair` of 100,000 valid boxes", 1.5, "repair", "make_valid", [small]),
        ("`repair` of valid countries", 1.5, "repair", "make_valid", [countries]),
        (
            "`intersection` of 100,000 pairs of boxes",
            0.7,
            "intersection",
            "intersection",
            [small, shifted],
        ),
        (
            "`intersection` of 1,000 boxes with one large polygon",
            0.5,
            "intersection",
            "intersection",
            [probes, large],
        ),
        ("`union_all` of 20,000 overlapping discs", 1, "union_all", "union_all", [discs]),
    ]:
        yield (
            name,
            target,
            lambda call=own, given=arguments: getattr(ratsphere, call)(*given),
            lambda call=peer, given=arguments: getattr(shapely, call)(*given),
        )
    yield (
        "`contains` of one point in that polygon, from WKB",
        5,
        lambda: ratsphere.contains(wkb, lat=lat[0], lon=lon[0]),
        lambda: shapely.contains_xy(shapely.from_wkb(wkb), lon[0], lat[0]),
    )


def main() -> None:
    warnings.simplefilter("ignore")
    print("| work | ours (ms) | shapely (ms) | ratio | target |\n|---|---|---|---|---|")
    for name, target, ours, theirs in rows(shapely.make_valid(read(sys.argv[1]))):
        own, peer = seconds(ours), seconds(theirs)
        verdict = f"{target}, missed" if target and own > target * peer else target
        print(f"| {name} | {1e3 * own:.1f} | {1e3 * peer:.1f} | {own / peer:.2f} | {verdict} |")


if __name__ == "__main__":
    main()
