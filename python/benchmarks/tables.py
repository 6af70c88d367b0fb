"""Times the accessor, Arrow and Shapefiles, each beside what it builds on or competes with.

    python tables.py COUNTRIES.geojson

Each time is the least CPU time of three whole calls on one thread. It needs GDAL's `ogr2ogr`.
"""

import os
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path

import geopandas
import pandas as pd
import pyarrow
import shapely
from shapes import Call, boxes, places, read, seconds

import ratsphere
import ratsphere.geopandas


def calls(land: geopandas.GeoDataFrame) -> Iterator[tuple[str, Call, Call]]:
    for count in 200_000, 2000:
        points = geopandas.GeoDataFrame(
            {"row": range(count)}, geometry=shapely.points(*places(count)), crs=4326
        )

        def by_hand(points: geopandas.GeoDataFrame = points) -> object:
            first, second = ratsphere.query(points.geometry.values, land.geometry.values)
            return (
                points.iloc[first]
                .assign(key=second)
                .merge(pd.DataFrame(land.drop(columns="geometry")), left_on="key", right_index=True)
            )

        yield (
            f"`sjoin` of {count:,} points, against `query` and `merge`",
            lambda own=points: own.sphere.sjoin(land),
            by_hand,
        )
    small = geopandas.GeoSeries(boxes(100_000), crs=4326)
    yield (
        "`area` of 100,000 boxes, against the array call",
        lambda: small.sphere.area,
        lambda: ratsphere.area(small.values, ellipsoid="wgs84"),
    )
    wkb = small.to_wkb().tolist()
    column = pyarrow.array(wkb)
    yield (
        "`repair` of them in Arrow, against a list of WKB",
        lambda: ratsphere.repair(column),
        lambda: ratsphere.repair(wkb),
    )


def program_seconds(*arguments: object) -> float:
    def once() -> float:
        before = sum(os.times()[2:4])
        subprocess.run(list(map(str, arguments)), check=True, capture_output=True)
        return sum(os.times()[2:4]) - before

    return min(once() for _ in range(3))


def main() -> None:
    warnings.simplefilter("ignore")
    shapes = read(sys.argv[1])
    land = geopandas.GeoDataFrame({"number": range(len(shapes))}, geometry=shapes, crs=4326)
    rows = [(name, seconds(ours), seconds(theirs)) for name, ours, theirs in calls(land)]
    small = geopandas.GeoDataFrame(
        {"row": range(200_000)}, geometry=boxes(200_000, 0.001), crs=4326
    )
    with tempfile.TemporaryDirectory() as folder:
        given, output = Path(folder, "in.shp"), Path(folder, "out.shp")
        for name, frame in ("the countries", land), ("200,000 boxes", small):
            frame.to_file(given)
            ours = program_seconds(
                os.environ.get("RATSPHERE", "ratsphere"),
                "--threads",
                1,
                "repair",
                given,
                "-o",
                output,
            )
            rows.append(
                (
                    f"`repair` of a Shapefile of {name}, against `ogr2ogr -makevalid`",
                    ours,
                    program_seconds("ogr2ogr", "-makevalid", output, given),
                )
            )
    print("| work | ours, s | baseline, s | ratio |\n|---|---|---|---|")
    for name, own, peer in rows:
        print(f"| {name} | {own:.3f} | {peer:.3f} | {own / peer:.2f} |")


if __name__ == "__main__":
    main()
