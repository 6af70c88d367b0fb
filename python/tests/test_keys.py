"""Keys and coverings, against SQLite, pyproj and shapely."""

import sqlite3
from fractions import Fraction
from pathlib import Path

import numpy as np
import pyproj
import pytest
import shapely

import ratsphere as rs

GOLDEN = Path(__file__).parents[2] / "tests" / "golden" / "keys-v1.txt"


def is_covered(ranges, keys):
    return ((ranges[:, :1] <= keys) & (keys <= ranges[:, 1:])).any(0)


def test_stored_keys_are_the_same_points():
    rows = [list(map(int, line.split())) for line in GOLDEN.read_text().splitlines()]
    numbers = [row[0] for row in rows]
    points = rs.Points([row[1:4] for row in rows], [row[4] for row in rows])
    assert rs.Points.from_keys(numbers) == points
    assert rs.Points.from_keys([number - 2**63 for number in numbers], signed=True) == points
    assert rs.keys(points).tolist() == numbers
    assert rs.keys(points, signed=True).tolist() == [number - 2**63 for number in numbers]


def test_every_kind_of_direction_has_its_snaps_key():
    vectors = np.random.default_rng(1).normal(size=(5000, 3))
    points = rs.snap(vectors)
    for given in {"points": vectors}, {"lat": points.lat, "lon": points.lon}:
        keys = rs.keys(**given, workers=2)
        assert keys.dtype == np.uint64
        assert rs.Points.from_keys(keys) == rs.snap(given.pop("points", None), **given)
    third = {"lat": Fraction(1, 3), "lon": [1, 2]}
    assert rs.Points.from_keys(rs.keys(**third)) == rs.snap(**third)
    coarse = rs.snap(vectors, precision=12)
    assert rs.Points.from_keys(rs.keys(coarse)) == coarse
    assert rs.keys(lat=[], lon=[]).shape == (0,) and len(rs.Points.from_keys([])) == 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rs.Points.from_keys([5, 1.4e19]), "row 1: a key is an integer"),
        (lambda: rs.Points.from_keys(np.array([5.0])), "row 0: a key is an integer"),
        (lambda: rs.Points.from_keys([5, None]), "row 1: a key is an integer"),
        (lambda: rs.Points.from_keys([5, -1]), "row 1.*signed=True"),
        (lambda: rs.Points.from_keys([5, 2**63], signed=True), "row 1.*signed=False"),
        (lambda: rs.Points.from_keys([5, 2**64 - 1]), "row 1: not a key"),
        (lambda: rs.Points.from_keys([[1, 2]]), "shape"),
        (lambda: rs.keys(lat=[0] * 2000 + [91], lon=0), "row 2000: the latitude"),
        (lambda: rs.keys(rs.Points([[1, 0, 0], [3, 4, 0]], [1, 5])), "row 1: the point has no key"),
        (lambda: rs.keys([[1, 2]]), "2 coordinates"),
        (lambda: rs.covering("POINT (0 0)", 0), "max_ranges"),
        (lambda: rs.covering("POINT (0 0)", distance=-1), "distance"),
    ],
)
def test_bad_input_names_its_row(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_range_query_in_sqlite_finds_what_pyproj_does():
    # The top bit of the keys turns in this square degree.
    middle = rs.Points.from_keys([2**63])
    rng = np.random.default_rng(2)
    lat, lon = (centre + rng.uniform(-0.5, 0.5, 20_000) for centre in (middle.lat, middle.lon))
    database = sqlite3.connect(":memory:")
    database.execute("CREATE TABLE fixes (key INTEGER)")
    keys = rs.keys(lat=lat, lon=lon, signed=True)
    database.executemany("INSERT INTO fixes VALUES (?)", zip(keys.tolist()))
    assert keys.min() < 0 < keys.max()

    centre = shapely.Point(middle.lon[0], middle.lat[0])
    ranges = rs.covering(centre, 16, distance=20_000, ellipsoid="wgs84", signed=True)
    select = "SELECT rowid - 1 FROM fixes WHERE key BETWEEN ? AND ?"
    found = {row for ends in ranges.tolist() for (row,) in database.execute(select, ends)}
    metres = pyproj.Geod(ellps="WGS84").inv(lon, lat, lon * 0 + centre.x, lat * 0 + centre.y)[2]
    near = set(np.flatnonzero(metres <= 20_000).tolist())
    assert len(near) > 1000 and near <= found and len(found) < 1.5 * len(near)


def test_64_ranges_cover_a_shape_closely():
    rng = np.random.default_rng(3)
    lon, lat = rng.uniform([40, 30], [50, 40], (40_000, 2)).T
    keys = rs.keys(lat=lat, lon=lon)
    shapes = [
        shapely.box(42, 33, 47, 38),
        shapely.Point(45, 35).buffer(4).difference(shapely.box(44, 30, 45, 36)),
    ]
    coverings = rs.covering([*shapes, None], rules=rs.Rules(edges="flat"))
    assert coverings[2].shape == (0, 2)
    for shape, ranges in zip(shapes, coverings, strict=False):
        inside, covered = shapely.contains_xy(shape, lon, lat), is_covered(ranges, keys)
        assert ranges.shape == (64, 2) and ranges.dtype == np.uint64
        assert covered[inside].all() and 5000 < covered.sum() < 1.3 * inside.sum()
