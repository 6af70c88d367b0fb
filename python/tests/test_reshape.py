import numpy as np
import pyproj
import pytest
import shapely
import spherely
from support import star

import ratsphere
from ratsphere import Rules, Shape, buffer

WGS84 = pyproj.Geod(ellps="WGS84")
ORIENTED = Rules(oriented=True)


@pytest.mark.parametrize("metres", [1, 22_224, 370_400, 9e6, 1.9e7])
@pytest.mark.parametrize("centre", [(180, -17), (0, -90), (31, 52)])
def test_a_point_s_buffer_is_geodesic(centre, metres):
    zone = buffer(Shape(shapely.Point(centre)), metres, ellipsoid="wgs84")
    bearings = np.random.default_rng(1).uniform(0, 360, 500)
    for share, expected in (0.999, True), (1.001, False):
        reach = np.full(500, share * metres + (-0.02 if expected else 0.02))
        lon, lat, _ = WGS84.fwd(np.full(500, centre[0]), np.full(500, centre[1]), bearings, reach)
        assert (ratsphere.intersects(shapely.points(lon, lat), zone) == expected).all()


@pytest.mark.parametrize("metres", [-30_000, 370_400])
@pytest.mark.parametrize("centre", [(180, -17), (10, -80)])
def test_a_written_zone_is_right_by_pyproj(centre, metres):
    rng = np.random.default_rng(2)
    ring = star(rng, *centre)
    ring = np.vstack([ring, ring[:1]])
    coast = np.vstack(
        [WGS84.npts(*a, *b, 400, 0, 0)[:-1] for a, b in zip(ring[:-1], ring[1:], strict=True)]
    )
    land = shapely.Polygon(coast)
    zone = buffer(land, metres, ellipsoid="wgs84", rules=Rules(edges="arc"))
    assert zone.is_valid
    vertices = rng.choice(shapely.get_coordinates(zone), 300)
    lon, lat, _ = WGS84.fwd(*vertices.T, rng.uniform(0, 360, 300), np.full(300, abs(metres) / 150))
    fine = np.vstack(
        [WGS84.npts(*a, *b, 5, 0, 0) for a, b in zip(coast, np.roll(coast, -1, 0), strict=True)]
    )
    nearest = np.array(
        [
            WGS84.inv(*np.broadcast_arrays(x, y, *fine.T))[2].min()
            for x, y in zip(lon, lat, strict=True)
        ]
    )
    sure = abs(nearest / abs(metres) - 1) > 1e-3
    assert sure.sum() > 200
    expected = (nearest < abs(metres)) == (metres > 0)
    assert np.array_equal(shapely.intersects_xy(zone, lon, lat)[sure], expected[sure])


def test_s2_accepts_buffers_of_tangled_rings():
    rng = np.random.default_rng(3)
    rings = [shapely.Polygon(rng.uniform(-3, 3, (9, 2)) + (180, 60)) for _ in range(12)]
    for metres in -5000, 10, 200_000:
        zones = buffer(rings, metres, rules=Rules(form="sphere"))
        in_s2 = spherely.from_wkb(shapely.to_wkb(zones), oriented=True)
        assert np.allclose(spherely.area(in_s2, 1), ratsphere.area(zones, rules=ORIENTED))


def test_distances_by_row_and_dissolving():
    points = ["POINT (0 0)", None, "POINT (0.01 0)"]
    zones = buffer(points, [1000, 5, 2000])
    assert zones[1] == "POLYGON EMPTY"
    areas = ratsphere.area([zones[0], zones[2]], ellipsoid="sphere")
    assert np.allclose(areas, np.pi * np.array([1e6, 4e6]), rtol=2e-3)
    whole = buffer(points, [1000, 5, 2000], dissolve=True)
    assert areas[1] < ratsphere.area(whole, ellipsoid="sphere") < 1.1 * areas[1]
    for arguments in (np.nan,), (1000, 0), (1e6, 1e-12), ([1, 2],):
        with pytest.raises(ValueError, match=r"distance|tolerance"):
            buffer(points, *arguments)


def test_a_simplified_coverage_is_one_for_geos():
    rng = np.random.default_rng(4)
    whole = shapely.Polygon(star(rng, 20, 30, 400) * 0.1)
    other = shapely.Polygon(star(rng, 22, 30, 400) * 0.1)
    parts = np.array([whole - other, other])
    simple = ratsphere.simplify(parts, 20_000)
    assert shapely.get_num_coordinates(simple).sum() < shapely.get_num_coordinates(parts).sum()
    assert shapely.is_valid(simple).all()
    assert shapely.intersection(*simple).area < 1e-6


def test_hulls_agree_with_s2():
    rng = np.random.default_rng(5)
    clouds = shapely.multipoints(rng.uniform(-25, 25, (20, 30, 2)) + (155, 60))
    expected = spherely.convex_hull(spherely.from_wkb(shapely.to_wkb(clouds)))
    hulls = ratsphere.convex_hull(clouds, rules=ORIENTED)
    assert np.allclose(ratsphere.area(hulls, rules=ORIENTED), spherely.area(expected, 1), rtol=1e-7)
    assert np.isnan(ratsphere.bounds(["POINT EMPTY", None])).all()


def test_buffers_of_no_width_dissolve_as_for_a_single_distance():
    triangles = ["POLYGON ((0 50, 40 51, 20 60, 0 50))", "POLYGON ((0 0, 1 0, 0 1, 0 0))"]
    each, one = (ratsphere.buffer(triangles, metres, dissolve=True) for metres in ([0, 0], 0))
    assert each.count(",") == one.count(",") > 100
