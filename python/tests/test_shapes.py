import pickle
from concurrent.futures import ThreadPoolExecutor

import geopandas
import numpy as np
import pyproj
import pytest
import shapely
import spherely
from support import star

import ratsphere
from ratsphere import Index, Shape, distance, nearest, query

WGS84 = pyproj.Geod(ellps="WGS84")
RADIUS = 6_371_008.8


def shapes(seed, count, size=3, centre=(20, 30)):
    """Points, lines and polygons in general position."""
    rng, found = np.random.default_rng(seed), []
    for row in range(count):
        ring = (np.array(star(rng, 0, 0)) / 5 + rng.uniform(-2, 2, 2)) * size + centre
        kinds = shapely.Point(ring[0]), shapely.LineString(ring[:5]), shapely.Polygon(ring)
        found.append(kinds[row % 3])
    return np.array(found)


def in_s2(geometries):
    return spherely.from_wkb(shapely.to_wkb(geometries))


@pytest.mark.parametrize("count", [9, 45])
def test_joins_and_distances_agree_with_s2(count):
    a, b = shapes(1, count), shapes(2, 40)
    first, second = in_s2(a)[:, None], in_s2(b)
    metres = spherely.distance(first, second, radius=RADIUS)
    for name in "intersects", "covers", "within":
        expected = getattr(spherely, name)(first, second)
        assert np.array_equal(query(a, b, name, workers=2), np.nonzero(expected))
        assert np.array_equal(getattr(ratsphere, name)(a[2], b), expected[2])
    assert 10 < (metres == 0).sum() < metres.size / 2
    assert np.allclose([distance(each, b) for each in a], metres, rtol=1e-9, atol=0)
    assert np.array_equal(query(a, b, "dwithin", 2e5), np.nonzero(metres <= 2e5))
    rows, found = nearest(a, b, k=3)
    assert np.allclose(found, np.sort(metres)[:, :3], rtol=1e-9)
    assert np.allclose(np.take_along_axis(metres, rows, 1), found, rtol=1e-9)


def test_matrices_agree_with_geos_on_a_small_lattice():
    """On the equator and the meridians, and so small that its parallels are arcs."""
    rng = np.random.default_rng(5)

    def path():
        steps = rng.integers(-2, 3, (3, 2)) * np.array([[1, 0], [0, 1], [1, 0]])
        return np.cumsum([rng.integers(0, 3, 2), *steps], axis=0) * 1e-4

    def box():
        low = rng.integers(0, 3, 2)
        return shapely.box(*low * 1e-4, *(low + rng.integers(1, 3, 2)) * 1e-4)

    makers = [lambda: shapely.Point(path()[0]), lambda: shapely.LineString(path()), box]
    a, b = (np.array([makers[rng.integers(3)]() for _ in range(900)]) for _ in "ab")
    keep = shapely.is_valid(a) & shapely.is_valid(b)
    a, b = shapely.remove_repeated_points(a[keep]), shapely.remove_repeated_points(b[keep])
    assert len(set(shapely.relate(a, b))) > 40
    assert ratsphere.relate(a, b).tolist() == shapely.relate(a, b).tolist()
    for name in "intersects", "covers", "covered_by", "within", "touches", "crosses", "equals":
        assert np.array_equal(getattr(ratsphere, name)(a, b), getattr(shapely, name)(a, b))


@pytest.mark.parametrize("size", [1e-3, 0.03])
@pytest.mark.parametrize("centre", [(9, 48), (180, -70), (0, 0)])
def test_measures_agree_with_pyproj(size, centre):
    geometries = shapes(3, 12, size, centre)
    lengths = [WGS84.geometry_length(each) for each in geometries]
    assert np.allclose(ratsphere.length(geometries, ellipsoid="wgs84"), lengths, rtol=1e-8)
    polygons = geometries[2::3]
    areas = [abs(WGS84.geometry_area_perimeter(each)[0]) for each in polygons]
    assert np.allclose(ratsphere.area(polygons, ellipsoid=WGS84), areas, rtol=1e-7)
    for point, line in zip(geometries[::3], geometries[1::3], strict=True):
        corners = shapely.get_coordinates(line)
        chains = [WGS84.npts(*p, *q, 20_000) for p, q in zip(corners, corners[1:], strict=False)]
        lon, lat = np.vstack([corners, *chains]).T
        least = WGS84.inv(lon, lat, np.full_like(lon, point.x), np.full_like(lon, point.y))[2].min()
        assert distance(point, line, ellipsoid="wgs84") == pytest.approx(least, rel=1e-6)


def test_a_long_edge_is_measured_along_its_arc():
    line, point = "LINESTRING (0 10, 70 55)", shapely.Point(10, 60)
    whole = ratsphere.length(line)
    samples = ratsphere.line_interpolate_point(line, np.linspace(0, whole, 4001))
    lon, lat = shapely.get_coordinates(shapely.from_wkt(samples)).T
    expected = WGS84.line_length(lon, lat)
    assert ratsphere.length(line, ellipsoid="wgs84") == pytest.approx(expected, rel=1e-9)
    least = WGS84.inv(lon, lat, np.full_like(lon, 10), np.full_like(lon, 60))[2].min()
    assert distance(point, line, ellipsoid="wgs84") == pytest.approx(least, rel=1e-7)
    _, foot = ratsphere.closest_points(point, line, ellipsoid="wgs84")
    assert WGS84.inv(10, 60, foot.x, foot.y)[2] == pytest.approx(least, rel=1e-7)
    third = shapely.from_wkt(ratsphere.line_interpolate_point(line, 2e6, ellipsoid="wgs84"))
    start = shapely.LineString([(0, 10), third])
    assert ratsphere.length(start, ellipsoid="wgs84") == pytest.approx(2e6, rel=1e-10)


def test_the_ellipsoid_decides_which_is_nearest():
    north, east = "POINT (0 1.003)", "POINT (1 0)"
    assert nearest("POINT (0 0)", [north, east])[0] == 1
    assert nearest("POINT (0 0)", [north, east], ellipsoid="wgs84")[0] == 0
    assert query("POINT (0 0)", [north, east], "dwithin", 111_000, ellipsoid="wgs84")[1] == 0


def test_clips_add_up_and_keep_their_container():
    lines = geopandas.GeoSeries(shapes(4, 60)[1::3], index=range(20, 40), crs=4326)
    mask, exact = shapes(5, 12)[2::3], ratsphere.Rules(oriented=True)
    union = ratsphere.Region(mask)
    inside, outside = (ratsphere.clip(lines, union, outside=side, rules=exact) for side in (0, 1))
    total = ratsphere.length(inside) + ratsphere.length(outside)
    assert np.allclose(total, ratsphere.length(lines), rtol=0, atol=0.05)
    assert inside.index.equals(lines.index) and inside.crs == lines.crs
    assert np.array_equal(ratsphere.covers(union, inside), ~inside.is_empty)
    assert 3 < inside.is_empty.sum() < 17 and set(inside.geom_type) >= {"LineString"}
    rows, columns, parts = ratsphere.pieces(lines, mask)
    expected = spherely.intersection(in_s2(lines.values)[rows], in_s2(mask)[columns])
    assert np.allclose(ratsphere.length(parts), spherely.length(expected, radius=RADIUS), rtol=1e-5)


def test_prepared_shapes_pickle_and_serve_many_threads():
    a, b = shapes(6, 30), shapes(7, 30)
    index, expected = pickle.loads(pickle.dumps(Index(b))), query(a, b)
    with ThreadPoolExecutor(4) as pool:
        assert all(np.array_equal(each, expected) for each in pool.map(query, [a] * 8, [index] * 8))
    prepared = [pickle.loads(pickle.dumps(Shape(each))) for each in a]
    assert np.array_equal(query(prepared, index), expected) and len(expected[0]) > 20
    assert ratsphere.clip(prepared[1], "POLYGON ((0 -90, 0 -90))") == prepared[1]


def test_empty_and_bad_input():
    rows = [None, "POINT EMPTY", "LINESTRING (1 1, 1 1)"]
    assert np.array_equal(distance(rows, "POINT (1 1)"), [np.nan, np.nan, 0], equal_nan=True)
    assert nearest(rows, rows)[0].tolist() == [-1, -1, 2] and query([], [])[0].size == 0
    assert ratsphere.centroid(rows) == [None, None, "POINT (1 1)"]
    assert nearest("POINT (0 0)", rows, max_distance=1000)[0] == -1
    for call, cause in [
        (lambda: ratsphere.length([None, "LINESTRING (0 0, 180 0)"]), "row 1: .*opposite"),
        (lambda: query(shapely.points([[0, 0]] * 40 + [[0, np.inf]]), rows), "a, row 40"),
        (lambda: ratsphere.dwithin(rows, rows, np.nan), "distance"),
        (lambda: query(rows, rows, "dwithin"), "needs a distance"),
        (lambda: query(rows, rows, "near"), "no predicate"),
        (lambda: distance(rows, rows, ellipsoid="mars"), "ellipsoid"),
        (lambda: ratsphere.area(rows, ellipsoid=-1), "positive"),
    ]:
        with pytest.raises(ValueError, match=cause):
            call()


@pytest.mark.parametrize(
    "crs, cause",
    [
        (4805, "meridian"),
        (27700, "projected"),
        (4807, "meridian"),
        (4978, "not longitude"),
        ("+proj=ob_tran +o_proj=longlat +o_lon_p=0 +o_lat_p=40 +lon_0=10", "rotated"),
        (4267, None),
        (4979, None),
        ("EPSG:4326+5773", None),
        ("+proj=longlat +ellps=intl +towgs84=1,2,3", None),
        (pyproj.CRS(4326).to_wkt("WKT1_ESRI"), None),
    ],
)
def test_only_degrees_from_greenwich_are_taken(crs, cause):
    series = geopandas.GeoSeries([shapely.box(0, 0, 1, 1)], crs=crs)
    if cause is None:
        assert ratsphere.area(series) > 0
    else:
        with pytest.raises(ValueError, match=cause):
            ratsphere.area(series)


def test_a_single_row_stands_for_each_of_many_distances():
    west, east, metres = "POINT (179.9 0)", "POINT (-179.9 0)", [22_000, 23_000]
    for a, b in (west, east), ([west], east), (Shape(west), [east]):
        assert ratsphere.dwithin(a, b, metres).tolist() == [False, True]
        assert ratsphere.dwithin(a, b, []).tolist() == []
    assert ratsphere.dwithin(west, east, [23_000]) is True
    assert np.array_equal(query(west, [east, west], distance=metres), [[0, 1, 1], [1, 0, 1]])
    assert query(west, [east, west], distance=[])[0].size == 0
    for call in ratsphere.dwithin, lambda a, b, metres: query(a, b, distance=metres):
        with pytest.raises(ValueError, match="2 distances for 3 rows"):
            call([west] * 3, east, metres)


def test_only_dwithin_takes_a_distance():
    with pytest.raises(ValueError, match="no other takes one"):
        query("POINT (0 0)", "POINT (0 0)", "covers", 1)
