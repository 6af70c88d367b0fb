"""Measures keys: their time against snaps, and how tightly and quickly ranges cover shapes.

    python keys.py STATES.geojson

The file is Natural Earth's states of a few large countries at 1:50M. A covering's area is that of
the places whose keys it holds, found by sampling.
"""

import sys
import time
import warnings
from typing import Any

import numpy as np
import shapely
from shapes import places, read, seconds

import ratsphere

EARTH_RADIUS = 6_371_008.8

random = np.random.default_rng(1)


def covered_area(ranges: Any, samples: int = 2000) -> float:
    """In steradians. A key's share of the sphere follows from its point's denominator."""
    counts = (ranges[:, 1] - ranges[:, 0]).astype(float) + 1
    chosen = ranges[random.choice(len(ranges), samples, p=counts / counts.sum())]
    keys = random.integers(chosen[:, 0], chosen[:, 1], dtype=np.uint64, endpoint=True)
    points = ratsphere.Points.from_keys(keys)
    # Beside a seam, no place snaps to the keys of the other chart.
    is_snap = ratsphere.keys(points.to_floats()) == keys
    return float(counts.sum() * np.mean(is_snap * (2.0**32 / points.denominators) ** 2))


def report(name: str, shapes: Any, areas: Any, most: int, distance: Any = 0.0) -> None:
    start = time.process_time()
    coverings = ratsphere.covering(shapes, most, distance=distance)
    each = (time.process_time() - start) / len(coverings)
    ratios = np.array([covered_area(ranges) for ranges in coverings]) / areas
    print(f"| {name} | {most} | {ratios.mean():.2f} | {ratios.max():.2f} | {1000 * each:.2f} |")


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    warnings.simplefilter("ignore")
    for count in 200_000, 2_000_000:
        lon, lat = places(count)
        keys = seconds(lambda lat=lat, lon=lon: ratsphere.keys(lat=lat, lon=lon))
        snaps = seconds(lambda lat=lat, lon=lon: ratsphere.snap(lat=lat, lon=lon))
        print(f"{count:,} keys take {1e9 * keys / count:.1f} ns each, {keys / snaps:.2f} of snaps")

    print("\n| covered | ranges | mean area | greatest | ms each |\n|---|---|---|---|---|")
    states = [ratsphere.Shape(state) for state in read(sys.argv[1])]
    for most in 8, 64, 640:
        report("states", states, ratsphere.area(states), most)
    centres = shapely.points(*places(300))
    for metres in 1, 200, 100_000:
        area = 4 * np.pi * np.sin(metres / EARTH_RADIUS / 2) ** 2
        report(f"caps of {metres:,} m", centres, area, 8, metres)
    corner = [shapely.Point(45, 35.2643897)]
    report("a cap of 200 m on a corner", corner, np.pi * (200 / EARTH_RADIUS) ** 2, 8, 200)
    zones = ratsphere.area(ratsphere.buffer(states, 20_000))
    report("states and 20 km about them", states, zones, 64, 20_000)


if __name__ == "__main__":
    main()
