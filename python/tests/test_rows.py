"""Many small rows in each form, and crowded inputs, against pyproj, shapely and plain geometry."""

import warnings

import numpy as np
import pyarrow as pa
import pyproj
import pytest
import shapely

import ratsphere as rs

RADIUS = 6_371_008.8
SPHERE = pyproj.Geod(a=RADIUS, f=0)
WGS84 = pyproj.Geod(ellps="WGS84")
UNCUT = rs.Rules(form="sphere")

FORMS = {
    "shapely": lambda rows: rows,
    "wkb": shapely.to_wkb,
    "wkt": lambda rows: shapely.to_wkt(rows, rounding_precision=-1),
    "arrow": lambda rows: pa.array(shapely.to_wkb(rows)),
}


def near(metres):
    """Places that are about so far east and north of one on the equator."""
    return np.degrees(np.asarray(metres) / RADIUS) + [9, 0]


def circle(count, metres):
    lon, lat, _ = SPHERE.fwd(
        *np.broadcast_arrays(9.0, 0.0, np.arange(count) * -360 / count, metres)
    )
    return np.column_stack([lon, lat])


@pytest.mark.parametrize("form", FORMS)
def test_pairs_of_points_are_as_far_apart_as_pyproj_says(form):
    ends = np.random.default_rng(1).uniform([-180, -90], [360, 90], (2, 200, 2))
    ends[1, :5] = ends[0, :5]
    a, b = (FORMS[form](shapely.points(own)) for own in ends)
    expected = WGS84.inv(*ends[0].T, *ends[1].T)[2]
    assert rs.distance(a, b, ellipsoid="wgs84") == pytest.approx(expected, abs=1e-6)
    assert (rs.dwithin(a, b, 1e7, ellipsoid="wgs84") == (expected <= 1e7)).all()


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("metres", [0.5, 500])
def test_a_join_of_small_rows_is_shapelys_in_either_order(form, metres):
    random = np.random.default_rng(2)
    corners = np.mgrid[:6, :6].reshape(2, -1).T * metres * 2
    cells = shapely.box(*near(corners).T, *near(corners + metres).T)
    # All rows keep a tenth of a cell away from the cells' edges.
    starts = (random.integers(-10, 60, (900, 2)) + 0.5) * metres / 5
    boxes = shapely.box(*near(starts[:450]).T, *near(starts[:450] + metres / 5).T)
    for rows in shapely.points(near(starts)), boxes:
        for predicate, converse in ("intersects", "intersects"), ("within", "contains"):
            found = shapely.STRtree(cells).query(rows, predicate)
            assert found.shape[1] > 40
            given = FORMS[form](rows)
            assert np.array_equal(
                rs.query(given, cells, predicate), found[:, np.lexsort(found[::-1])]
            )
            assert np.array_equal(rs.query(cells, given, converse), found[::-1, np.lexsort(found)])


@pytest.mark.parametrize("is_second", [False, True])
def test_rows_far_from_everything_are_still_refused_and_warned_of(is_second):
    zone, name = [shapely.box(0, 0, 1, 1)], "b" if is_second else "a"

    def join(last):
        rows = np.append(shapely.points(np.linspace(100, 101, 50), 40), last)
        return rs.query(*([zone, rows] if is_second else [rows, zone]))

    for bad in shapely.Point(100, 91), shapely.Point(np.inf, 0), shapely.box(100, 89, 101, 92):
        with pytest.raises(ValueError, match=f"{name}, row 50"):
            join(bad)
    collapsed = shapely.Polygon([(100, 40), (100, 40.1), (100, 40.2)])
    sliver = shapely.Polygon([(100, 60), (102, 60), (101, 60.01)])
    for doubtful, words in (collapsed, "enclose nothing"), (sliver, "over 1% off"):
        with pytest.warns(UserWarning, match=f"{name}: 1 of 51 .*{words}.* row 50"):
            join(doubtful)
    with warnings.catch_warnings(action="error"):
        assert len(join(shapely.Point())[0]) == 0


def test_posts_along_a_line_are_where_pyproj_puts_them():
    lat = np.sort(np.random.default_rng(3).uniform(0, 60, 300))
    posts = np.linspace(0, WGS84.inv(9, lat[0], 9, lat[-1])[2], 50)
    line = shapely.LineString(np.column_stack([np.full(300, 9), lat]))
    expected = WGS84.fwd(*np.broadcast_arrays(9.0, lat[0], 0.0, posts))[1]
    for given in posts, (posts - posts[-1] - 1e-6):
        found = rs.line_interpolate_point(line, given, ellipsoid="wgs84")
        assert shapely.get_y(found) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("lon", [30, 120, 178])
def test_the_nearest_on_an_ellipsoid_is_pyprojs(lon):
    random = np.random.default_rng(4)
    own, others = (random.normal(size=(60, 2)) * 0.2 + centre for centre in ([0, 30], [lon, -25]))
    pairs = np.broadcast_arrays(*own.T[:, :, None], *others.T[:, None])
    metres = WGS84.inv(*pairs)[2]
    clouds = shapely.multipoints(own), shapely.multipoints(others)
    assert rs.distance(*clouds, ellipsoid="wgs84") == pytest.approx(metres.min(), abs=1e-6)
    rows, _ = rs.nearest(shapely.points(own), shapely.points(others), ellipsoid="wgs84")
    assert (rows == metres.argmin(axis=1)).all()


def test_of_equal_points_the_lowest_rows_are_nearest():
    others = shapely.points(np.tile([[1, 1], [5, 5], [1, 1]], (100, 1)))
    rows, _ = rs.nearest(["POINT (0 0)", "POINT (6 6)"], others, k=3)
    assert rows.tolist() == [[0, 2, 3], [1, 4, 7]]


@pytest.mark.parametrize("spread", [0.05, 3, 40])
def test_a_cluster_of_fixes_has_a_buffer_within_its_tolerance(spread):
    fixes = near(np.random.default_rng(5).normal(size=(300, 2)) * spread)
    zone = rs.buffer(shapely.points(fixes), 40_000, dissolve=True, rules=UNCUT)
    assert zone.geom_type == "Polygon" and not zone.interiors
    corners = shapely.get_coordinates(zone)
    samples = np.vstack([corners, (corners[1:] + corners[:-1]) / 2])
    metres = SPHERE.inv(*np.broadcast_arrays(*samples.T[:, :, None], *fixes.T[:, None]))[2]
    assert np.abs(metres.min(axis=1) - 40_000).max() <= 40


@pytest.mark.parametrize("left", [-15, 0, 25, 60])
def test_a_disc_that_is_shrunk_to_about_its_centre_keeps_its_tolerance(left):
    rest = rs.buffer(shapely.Polygon(circle(600, 10_000)), left - 10_000, 10, rules=UNCUT)
    assert left >= 0 or rest.is_empty
    assert left <= 0 or rest.contains(shapely.Polygon(circle(30, left - 10.2)))
    assert rest.is_empty or shapely.Polygon(circle(300, left + 10.1)).contains(rest)


@pytest.mark.parametrize("kind", ["parked", "shuttle"])
def test_a_tangled_track_has_the_buffer_that_its_distances_say(kind):
    random = np.random.default_rng(6)
    there_and_back = np.abs(np.arange(3000) % 40 - 20)
    fixes = {
        "parked": random.normal(size=(400, 2)) * 5,
        "shuttle": np.column_stack([there_and_back * 1.5 - 15, there_and_back % 2 * 4]),
    }[kind]
    zone = rs.buffer(shapely.LineString(near(fixes)), 0.5, 0.02)
    samples = random.normal(size=(2000, 2)) * 8
    metres = shapely.distance(shapely.LineString(fixes), shapely.points(samples))
    is_clear = np.abs(metres - 0.5) > 0.02 + 0.048
    is_inside = shapely.contains_xy(zone, *near(samples).T)
    assert min(is_inside[is_clear].sum(), (~is_inside[is_clear]).sum()) > 100
    assert (is_inside == (metres < 0.5))[is_clear].all()


def test_boxes_that_slide_along_two_meridians_unite_to_one():
    south = np.random.default_rng(7).uniform(0, 0.01, 300)
    union = rs.union_all(shapely.box(9, south, 9.01, south + 0.01))
    expected = shapely.box(9, south.min(), 9.01, south.max() + 0.01)
    assert union.geom_type == "Polygon" and not union.interiors
    assert shapely.hausdorff_distance(union, expected) < np.degrees(0.048 / RADIUS)


def test_discs_about_nearly_one_centre_have_shapelys_union():
    centres = np.random.default_rng(8).normal(size=(200, 2)) * 0.1
    discs = shapely.buffer(shapely.points(near(centres)), 0.005, quad_segs=4)
    union = rs.union_all(discs)
    assert union.geom_type == "Polygon" and not union.interiors
    assert shapely.hausdorff_distance(union, shapely.union_all(discs)) < np.degrees(0.048 / RADIUS)


def test_copies_are_simplified_as_one_is():
    ring = shapely.Polygon(circle(100, 10_000))
    one, copies = rs.simplify(ring, 200), rs.simplify([ring] * 5, 200)
    assert len(one.exterior.coords) < 40
    assert all(copy.equals_exact(one, 0) for copy in copies)


@pytest.mark.parametrize("count", [30, 1000])
def test_a_join_of_long_lines_is_shapelys_in_either_order(count):
    random = np.random.default_rng(9)
    ends, corners = random.uniform(0, 1000, (100, 2, 2)), random.uniform(0, 1000, (count, 2))
    lines, boxes = (
        shapely.linestrings(near(ends)),
        shapely.box(*near(corners).T, *near(corners + 20).T),
    )
    # Snapping decides whether a line meets a box that it only grazes.
    inner, outer = (shapely.buffer(boxes, side * 3e-7, join_style="mitre") for side in (-1, 1))
    counts = [shapely.intersects(own[:, None], lines).sum(axis=1) for own in (inner, outer)]
    boxes = boxes[counts[0] == counts[1]]
    found = shapely.STRtree(boxes).query(lines, "crosses")
    assert len(boxes) > 0.98 * count
    assert found.shape[1] > count
    assert np.array_equal(rs.query(lines, boxes, "crosses"), found[:, np.lexsort(found[::-1])])
    assert np.array_equal(rs.query(boxes, lines, "dwithin", 0), found[::-1, np.lexsort(found)])
