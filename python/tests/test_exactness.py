"""Inputs on which decisions in doubles are hard, with values that plain geometry gives."""

import pickle
import warnings
from pathlib import Path

import geopandas
import numpy as np
import pyproj
import pytest
import shapely
from support import box, vectors_of

import ratsphere as rs
import ratsphere.geopandas  # noqa: F401

RADIUS = 6_371_008.8
DEGREE = RADIUS * np.pi / 180
SPHERE = rs.Rules(oriented=True, edges="arc")
ARCS = rs.Rules(edges="arc")


def polygon_count(geometry):
    return len(shapely.get_parts(shapely.from_wkt(geometry)))


def degrees_of(vectors):
    x, y, z = np.moveaxis(vectors, -1, 0)
    return np.degrees(np.stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))], axis=-1))


def separate_points():
    return shapely.points(9 + np.arange(200) % 20 / 1000, 48 + np.arange(200) // 20 / 1000)


@pytest.mark.parametrize("half", [41, 41.5, 42, 45, 45.25])
def test_a_long_arc_has_its_middle(half):
    line, zone = f"LINESTRING (-{half} 0, {half} 0)", box(-0.01, -0.01, 0.01, 0.01)
    assert rs.intersects(line, "POINT (0 0)")
    assert rs.length(rs.clip(line, zone)) == pytest.approx(0.02 * DEGREE, abs=0.05)
    assert rs.nearest("POINT (0 0)", ["POINT (0.001 0.001)", line])[0] == 1
    spike = f"POLYGON ((-{half} 0, {half} 0, 1 9, 0 -0.01, -1 9, -{half} 0))"
    assert rs.faults(spike, rules=ARCS) == ["crossings"]


@pytest.mark.parametrize("metres", [0.06, 0.1, 0.25, 1, 10])
def test_each_separate_point_gets_its_disc(metres):
    discs = rs.buffer(shapely.multipoints(separate_points()), metres)
    assert len(discs.geoms) == 200 and shapely.contains(discs, separate_points()).all()


def test_discs_with_a_fine_tolerance_all_stay():
    assert len(rs.buffer(separate_points(), 10, 1e-4, dissolve=True).geoms) == 200


def test_a_buffer_of_a_millimetre_has_all_of_its_shape_as_written():
    starts = np.random.default_rng(6).uniform(-80, 80, (200, 1, 2))
    triangles = shapely.polygons(starts + [[0, 0], [1e-5, 2e-6], [3e-6, 9e-6]])
    assert shapely.covers(rs.buffer(triangles, 0.001, rules=ARCS), triangles).all()


def test_small_holes_all_grow():
    x, y = shapely.get_coordinates(separate_points()).T
    holes = shapely.get_exterior_ring(shapely.box(x, y, x + 1.3e-6, y + 9e-7))
    polygon = shapely.Polygon(shapely.box(8.99, 47.99, 9.03, 48.02).exterior, holes)
    assert len(rs.buffer(polygon, -1).interiors) == 200


@pytest.mark.parametrize(
    "points",
    [
        "-60 -60, 30 30, 120 -60, 150 90",
        "90 0, -90.0000001 -90, 90.0000001 89.9999999",
        "0 0, 40 0.0000001, 80 0, 20 0.00000002",
    ],
)
def test_a_hull_covers_its_points(points):
    shape = rs.Shape(f"MULTIPOINT ({points})")
    assert rs.covers(rs.convex_hull(shape), shape)


def test_caps_of_centimetres_and_of_a_hemisphere():
    tiny = (
        "MULTIPOINT (-17.9999991 34, -18 34, -17.9999999 34.0000002, -17.9999993 34.0000002,"
        " -17.9999993 34, -17.9999996 34.0000006)"
    )
    assert rs.enclosing_cap(tiny)[2] * DEGREE == pytest.approx(0.046, abs=0.001)
    lune = "POLYGON ((-180 90, 90 90, 0 -90, -180 90))"
    for shape in lune, "LINESTRING (-120 15, -165.0000001 -60.0000001, 60 -15)":
        assert rs.enclosing_cap(shape, rules=ARCS)[2] == pytest.approx(90, abs=1e-6)


def test_a_kept_point_does_not_draw_a_mesh_beyond_its_island():
    island = box(10, 40.2, 10.06, 40.25)
    mesh = rs.mesh(island, 20e3, keep="POINT (10.01 40.218)")
    assert mesh.region.area == pytest.approx(rs.area(island), rel=1e-6)
    assert np.linalg.norm(mesh.vertices - vectors_of(40.218, 10.01), axis=1).min() < 1e-9


def test_three_edges_through_one_point():
    cross, line = "MULTILINESTRING ((3 0, 8 0), (5 -2, 5 3))", "LINESTRING (3 -1, 7 1)"
    assert rs.relate(cross, line) == "0F1FF0102"
    assert rs.intersection(cross, line) == "POINT (5 0)"
    assert rs.touches("LINESTRING (-11 -3, -7 3, -9 4, -9 0)", "LINESTRING (-11 1, -7 -1)")


def test_points_beside_an_edge_are_as_each_is_alone():
    rng, zone = np.random.default_rng(1), shapely.from_wkt(box(-17, 41, -16, 42))
    given = (
        "MULTIPOINT (-16.9999999 41.50000009, -16.99999991 41.50000019, -16.99999995 41.5000002)"
    )
    assert rs.covers(zone, given)
    places = [-17, 41.5] + rng.uniform([-1.6e-7, 0], [2e-7, 3e-7], (300, 3, 2))
    alone = rs.covers(zone, shapely.points(places.reshape(-1, 2))).reshape(-1, 3).all(axis=1)
    assert (rs.covers(zone, shapely.multipoints(places)) == alone).all() and 50 < alone.sum() < 280


def test_a_line_inside_an_edge_stays_covered_however_it_zigzags():
    places = [-17, 41.5] + np.random.default_rng(2).uniform([6e-8, 0], [2e-7, 3e-7], (300, 4, 2))
    assert rs.covers(box(-17, 41, -16, 42), shapely.linestrings(places)).all()


def test_a_clipped_line_is_covered_however_near_the_border_it_runs():
    rng, mask = np.random.default_rng(3), rs.Shape(box(-17, 41, -16, 42))
    places = [-17, 41.1] + np.sort(rng.uniform([-3e-7, 0], [0, 0.8], (200, 9, 2)), axis=1)
    places[..., 0] = rng.permuted(places[..., 0], axis=1)
    parts = rs.clip([rs.Shape(line) for line in shapely.linestrings(places)], mask)
    are_kept = rs.length(parts) > 0
    assert rs.covers(mask, parts)[are_kept].all() and are_kept.sum() > 100


def test_the_parts_of_a_line_that_runs_twice_along_a_border_add_up():
    line = (
        "LINESTRING (-134.99828871 -35.265507466, -134.998288715 -35.265228017,"
        " -134.998288721 -35.264948568, -134.998288727 -35.264669119, -134.998288668 -35.264948559,"
        " -134.998288655 -35.265228006, -134.998288642 -35.265507454)"
    )
    mask = (
        "POLYGON ((-134.998288704 -35.265786914, -134.998288733 -35.264389671,"
        " -135.003422534 -35.264389635, -135.003422593 -35.265786878, -134.998288704 -35.265786914))"
    )
    inside, outside = (rs.clip(line, mask, outside=side) for side in (False, True))
    assert rs.length(inside) + rs.length(outside) == pytest.approx(rs.length(line), abs=0.1)
    assert rs.covers(mask, inside)


@pytest.mark.parametrize("call", [rs.union, rs.xor])
def test_a_union_has_each_part_of_a_line_once(call):
    result = call("MULTILINESTRING ((0 0, 2 0), (1 0, 3 0))", "LINESTRING (2.5 -1, 2.5 1)")
    assert rs.length(result) == pytest.approx(5 * DEGREE)


def test_a_polygon_that_encloses_nothing_is_measured_as_its_line():
    flat, line = "POLYGON ((10 10, 10 11, 10 12, 10 10))", "LINESTRING (10 10, 10 12)"
    calls = [
        lambda g: rs.area(rs.buffer(g, 1000)),
        lambda g: rs.area(rs.buffer([g], 1000, dissolve=True)),
        lambda g: rs.distance(g, "POINT (11 11)"),
        lambda g: rs.nearest("POINT (11 11)", [g])[1],
        lambda g: rs.distance(pickle.loads(pickle.dumps(rs.Shape(g))), "POINT (11 11)"),
        lambda g: rs.length(rs.convex_hull(g)),
        rs.bounds,
        lambda g: shapely.get_coordinates(shapely.from_wkt(rs.centroid(g))),
    ]
    for call in calls:
        with pytest.warns(UserWarning, match="1 of 1 features have only polygons that enclose"):
            assert call(flat) == pytest.approx(call(line), rel=1e-4)
    assert shapely.from_wkt(rs.repair(flat)).is_empty
    with pytest.warns(UserWarning, match="enclose nothing"):
        assert shapely.from_wkt(rs.clip(flat, box(0, 0, 20, 20), rules=ARCS)).is_empty
        assert rs.bounds("POLYGON ((1 2, 1 2, 1 2, 1 2))").tolist() == [1, 2, 1, 2]


def test_what_is_equally_near_ties():
    assert rs.nearest("POINT (-110 -50)", ["POINT (-111 -50)", "POINT (-109 -50)"])[0] == 0
    street = shapely.LineString([(9.1, 48.7), (9.13, 48.74), (9.2, 48.71)])
    for others in shapely.points([(-111, -50), (-109, -50)]), [street, street.reverse()]:
        places = shapely.points([(-110, -50), (-110, -49), (-110, 12.3)])
        left, right = (geopandas.GeoDataFrame(geometry=own, crs=4326) for own in (places, others))
        assert left.sphere.sjoin_nearest(right).index_right.tolist() == [0, 1] * 3


@pytest.mark.parametrize("call", [rs.intersection, rs.union, rs.xor])
def test_an_overlay_does_not_depend_on_the_number_of_rows_or_their_order(call):
    a, b = (rs.Region(own, rules=ARCS) for own in (box(3, 3, 4, 4), box(-9, -9, 9, 9)))
    assert call([a, a], b)[0] == call([b, b], a)[0] == call(a, b)


def test_many_laps_over_the_antimeridian_are_no_swath():
    angles = np.arange(60 * 12) * np.pi / 6
    laps = np.column_stack([(20 * np.cos(angles)) % 360 - 180, 20 * np.sin(angles)])
    areas = (
        rs.area(shapely.polygons(laps), rules=ARCS),
        rs.area(shapely.polygons(laps[:12]), rules=ARCS),
    )
    assert areas[0] == pytest.approx(areas[1], rel=1e-6)


@pytest.mark.parametrize("pole", [1, -1])
@pytest.mark.parametrize("way", [1, -1])
def test_many_laps_beside_a_pole_and_one_about_it_enclose_the_small_side(pole, way):
    lap = [(0, 80), (-40, 40), (40, 40)]
    last = [(0, 80), (-60, 30), (60, 30), (120, 70), (-160, 70), (-80, 70)]
    ring = np.array(lap * 60 + last)[::way] * [1, pole]
    region = rs.Shape(shapely.polygons(ring), rules=ARCS)
    places = shapely.points([(0, 60 * pole), (0, 90 * pole), (0, 0), (0, -90 * pole)])
    assert rs.intersects(region, places).tolist() == [True, True, False, False]


def test_a_line_of_one_point_has_that_point_along_it():
    assert rs.line_interpolate_point("LINESTRING (1 1, 1 1)", 0) == "POINT (1 1)"


@pytest.mark.parametrize("size", [3e-8, 1e-7, 3e-7, 1e-6])
def test_a_point_along_a_tiny_line_is_on_it(size):
    starts = np.random.default_rng(4).uniform(-80, 80, (100, 1, 2))
    lines = shapely.linestrings(np.vstack([[[[6, 40]]], starts]) + [[0, 0], [size, size]])
    assert rs.intersects(rs.line_interpolate_point(lines, rs.length(lines) / 2), lines).all()


@pytest.mark.parametrize("line", ["0 0, 3 0, 1 0, 2 0", "0 0, 5 0, 1 0, 4 0, 2 0, 3 0"])
def test_simplifying_adds_no_vertices(line):
    given = shapely.from_wkt(f"LINESTRING ({line})")
    assert rs.simplify(given, 1000) == given


def test_simplifying_does_not_put_a_neighbours_corner_in_place_of_ones_own():
    given = [box(89.9999999, -44.9999999, 180, 0), box(-179.9999999, -45, -45, 44.9999999)]
    shapes = [rs.Shape(own, rules=ARCS) for own in given]
    assert rs.relate(*rs.simplify(shapes, 1000)) == rs.relate(*shapes) == "FF2F01212"


def test_the_hull_of_a_sliver_is_no_line():
    sliver = rs.Shape(box(60, -29.9999999, 60.0000001, 90), rules=ARCS)
    assert rs.area(sliver) > 0 and rs.covers(rs.convex_hull(sliver), sliver)


def test_joining_ends_where_edges_pass_exactly_through_vertices():
    for seed in 28, 61, 148:
        places = np.random.default_rng(seed).uniform(-1, 1, (40, 2)) * [1e-5, 2e-7]
        length = np.ptp(places[:, 0]) * DEGREE
        area = rs.area(rs.buffer(shapely.LineString(places), 1.8), ellipsoid=RADIUS)
        assert area == pytest.approx(np.pi * 1.8**2 + 3.6 * length, rel=0.02)


def test_two_snaps_of_a_corner_of_the_cube_are_one_place():
    first = (
        "POLYGON ((-134.01132597941108 9.659244227702498, -83.82456345611294 -24.999578477056172,"
        " 174.7788912509671 -23.25563082830515, -134.01132597941108 9.659244227702498))"
    )
    second = (
        "POLYGON ((-135 -35.264389682754654, -58.115333361917344 -54.69594643313512,"
        " -169.69042633118758 8.533990783843178, -134.01132597941108 9.659244227702498,"
        " 148.99261435796825 -52.50511834591777, -58.115333361917344 -54.69594643313512,"
        " -135 -35.264389682754654))"
    )
    assert rs.relate(first, second, rules=ARCS) == "212101212"


def test_a_line_that_ends_at_a_repaired_crossing_ends_on_the_boundary():
    tangle = (
        "POLYGON ((119.438765338 88.979203571, 30 88.969252548, -150 88.989252548,"
        " 74.720744104 88.549509494, -59.438765338 88.979203571, -104.717994299 88.56365146,"
        " -59.438765338 88.979203571, 119.438765338 88.979203571))"
    )
    line = "LINESTRING (30 88.969252548, 119.438765338 88.979203571, 30 89.99)"
    assert rs.relate(tangle, line, rules=ARCS) == "1F2101FF2"
    assert rs.touches(tangle, "POINT (30 89.99)", rules=ARCS)


def test_a_vertex_that_is_exactly_abreast_of_a_corner_joins_its_edge():
    bow_tie = (
        "POLYGON ((-135 -35.0465798452, -135 -35.4821995203, -135.2664027883 -35.1551928077,"
        " -134.8667978859 -35.1554114791, -135 -35.0465798452))"
    )
    assert rs.touches(bow_tie, "LINESTRING (-135 -35.1554843705, -135 -35.2643896828)")


def test_a_sliver_with_a_line_across_it_has_its_own_area():
    shape = (
        "GEOMETRYCOLLECTION (LINESTRING (47.7033864346 89.9905124346, 15.2533192213 89.9886648342,"
        " 30.0000759676 89.9899998573), POLYGON ((23.9263924996 89.9909106842,"
        " 39.1636510441 89.9879224514, 29.9997346773 89.9899998424, 23.9263924996 89.9909106842)))"
    )
    assert rs.relate(shape, shape, rules=ARCS) == "2FFF1FFF2"


@pytest.mark.parametrize("north", [[2e-6, 2e-6], [2e-6, 2.1e-6], [9e-5, 9.1e-5], [9e-5, 9e-5]])
def test_a_box_of_under_a_metre_over_the_antimeridian_is_no_band(north):
    ring = [(179.999997, 0), (-179.999994, 0), (-179.999994, north[0]), (179.999997, north[1])]
    area = rs.area(shapely.Polygon(ring), rules=ARCS, ellipsoid=RADIUS)
    assert area == pytest.approx(9e-6 * np.mean(north) * DEGREE**2, rel=0.03)


def test_a_box_of_centimetres_over_the_antimeridian_has_no_fault():
    assert rs.faults(box(179.9999997, 45, -179.9999997, 45.0000005), rules=ARCS) == []


@pytest.mark.parametrize("axes", [(6e7, 5.4e7), (6378137, 6356752.314245)])
def test_the_distance_from_near_the_pole_of_an_arc(axes):
    rng, geod = np.random.default_rng(5), pyproj.Geod(a=axes[0], b=axes[1])
    for ends in rng.uniform([-40, 20], [40, 89], (200, 2, 2)):
        a, b = (vectors_of(lat, lon).ravel() for lon, lat in ends)
        normal = np.cross(a, b) / np.linalg.norm(np.cross(a, b))
        point = degrees_of(normal + (axes[0] / axes[1] - 1) * rng.normal(size=3))
        along = degrees_of(a + np.linspace(0, 1, 500)[:, None] * (b - a))
        nearest = geod.inv(*along.T, *np.broadcast_to(point, along.shape).T)[2].min()
        found = rs.distance(
            shapely.Point(point), shapely.LineString(ends), ellipsoid=axes, rules=ARCS
        )
        assert found == pytest.approx(nearest, rel=1e-7)


@pytest.mark.parametrize("call", [rs.intersection, rs.difference, rs.union, rs.xor])
def test_a_tangle_gives_one_overlay_for_any_number_of_rows(call):
    rng = np.random.default_rng(8)
    tangle, *others = shapely.polygons(rng.uniform(0, 1e-5, (9, 7, 2)))
    assert list(call(others, tangle)) == [call(other, tangle) for other in others]


def test_an_edge_takes_both_snaps_of_a_place_on_a_seam():
    side = 37.09493401931381, 38.577167319163806
    zone = shapely.Polygon([(0, 73), side, (-side[0], side[1])])
    there, back = (-34.23683679627257, 39.58118681085612), (-34.23683679627256, 39.58118681085612)
    further = (-27.892651903915322, 41.47107369456552)
    line = shapely.LineString([there, (-side[0], side[1]), back, further])
    assert rs.relate(line, zone, rules=ARCS) == "F1FF0F212"


def test_a_line_goes_on_through_both_snaps_of_a_corner_of_the_cube():
    tip, middle = (52.22873046614382, 86.00749070434159), (44.99999999999999, 35.264389682754654)
    start, side = (44.479048875045244, -15.509733221339689), (72.28337533584875, 3.1014868019848474)
    base = (17.02320026458294, 3.5922256448320375), (97.99497297212173, 54.10660002344057)
    arrow = [shapely.LineString([start, tip]), shapely.Polygon([start, side, middle])]
    matrix = rs.relate(shapely.Polygon([tip, *base]), shapely.GeometryCollection(arrow), rules=ARCS)
    assert matrix == "1F2F01212"


def test_edges_run_together_from_a_crossing_beside_a_corner():
    side = 2.3675581864519453
    west, east, south, north = (45 - side, 0), (45 + side, 0), (45, -side), (45, side)
    zone = shapely.Polygon([(45, 0), south, (45 - side, -2.3655394897201543), west])
    parts = [shapely.LineString([south, west, east]), shapely.Polygon([north, south, east])]
    assert rs.relate(zone, shapely.GeometryCollection(parts), rules=ARCS) == "1F2111212"


def test_the_order_of_two_lines_only_transposes_their_matrix_where_ends_crowd():
    west, south = (-0.0064718534035283, 44.9999998172427), (-0.0064713365291265, 44.99542352583368)
    first = [
        [(-0.0032354840740939, 44.99771157898829), (-0.0064717352934011, 44.99999985070289), west],
        [south, west, south],
        [(0.0032356682748825, 44.995423662879766), (-0.0064717852247835, 44.999999729281186)],
    ]
    second = [
        [west, (-0.006471940253065, 44.99999994863503), (0.006472111871693, 45.00228796295087)],
        [(-west[0], west[1]), (-0.0064718054492524, 44.999999904794095)],
    ]
    a, b = map(shapely.MultiLineString, (first, second))
    forward, backward = (np.reshape(list(rs.relate(*pair)), (3, 3)) for pair in [(a, b), (b, a)])
    assert (forward == backward.T).all()


def test_simplifying_makes_no_band_of_a_strip_along_the_antimeridian():
    strip = rs.Shape("POLYGON ((30 -30, 179.9999999 30, -60 -90, -180 30, 30 -30))", rules=ARCS)
    assert 0 < rs.area(rs.simplify(strip, 1e6)) < 1e-8


def test_simplifying_keeps_a_needle():
    corners = [
        (44.99999992134514, 35.2599999137101),
        (45.0000004787962, 35.25999869416306),
        (44.999999997806334, 35.25999998412217),
    ]
    needle = rs.Region(shapely.Polygon(corners))
    assert needle.area > 0
    assert rs.simplify(needle, 0.05) == needle


@pytest.mark.parametrize("kind", ["cluster", "doubling back"])
def test_a_buffer_of_crowded_curves_keeps_its_promise(kind):
    random, metres, tolerance = np.random.default_rng(1), 2e6, 100
    if kind == "cluster":
        places = random.uniform(-3e-4, 3e-4, (60, 2))
        given = shapely.MultiPoint(places)
    else:
        places = np.c_[random.uniform(-30, 30, 60), random.uniform(-1e-5, 1e-5, 60)]
        given = shapely.LineString(places)
    outline = shapely.get_coordinates(rs.buffer(given, metres, tolerance, rules=SPHERE))
    corners = vectors_of(outline[:, 1], outline[:, 0])
    samples = np.vstack([corners, corners[1:] + corners[:-1]])
    samples /= np.linalg.norm(samples, axis=1, keepdims=True)
    if kind == "doubling back":
        # The line is the equator between its extremes, to about a metre.
        lon = np.clip(degrees_of(samples)[:, 0], places[:, 0].min(), places[:, 0].max())
        cosines = (samples * vectors_of(0 * lon, lon)).sum(axis=1)
    else:
        cosines = (samples @ vectors_of(places[:, 1], places[:, 0]).T).max(axis=1)
    assert len(samples) > 200
    assert np.abs(np.arccos(cosines) * RADIUS - metres).max() < tolerance


def test_a_line_along_the_spike_of_a_mask_keeps_its_length_and_is_covered():
    line = (
        "LINESTRING (126.12591809317195 0, 145.58807563736954 -29.47247242930689,"
        " -134.22207910577188 13.43507598586016)"
    )
    mask = rs.Shape(
        "POLYGON ((134.2220789682633 -13.435075918647199, 161.09315467142537 -44.18921531139087,"
        " 145.58807548764153 -29.472472440846293, 161.0931545921832 -44.18921573911936,"
        " -145.58807563736954 0, 134.2220789682633 -13.435075918647199))",
        rules=ARCS,
    )
    inside, outside = (rs.clip(rs.Shape(line), mask, outside=side) for side in (False, True))
    lon, lat = shapely.get_coordinates(shapely.from_wkt(line)).T
    whole = pyproj.Geod(a=RADIUS, f=0).line_length(lon, lat)
    assert rs.length(inside) + rs.length(outside) == pytest.approx(whole, abs=0.1)
    assert rs.covers(mask, inside)


@pytest.mark.parametrize(
    "given",
    [
        "LINESTRING (-135 -90, -135 45, -134.9999999 -1e-7, 135.0000001 90)",
        "POLYGON ((134.9999999 90, 45 -90, 0 45, 135 -45, 134.9999999 90))",
    ],
)
def test_the_middle_of_a_long_edge_of_a_hull_cuts_nothing_off(given):
    shape = rs.Shape(given, rules=ARCS)
    assert rs.covers(rs.convex_hull(shape), shape)


def test_a_line_along_two_snaps_of_one_place_stays_on_the_border():
    west, east = (13.300812449192666, 32.935837795401305), (38.266390682872306, 43.84008873546613)
    # This is on a seam of the charts, so places that differ in their last digits snap apart.
    seam = np.array([29.584027799751695, 41.01128494188379])
    below = shapely.Polygon([west, (25, 30), seam + [0, 2e-14]])
    above = shapely.Polygon([seam - [0, 2e-14], east, (30, 46)])
    both = shapely.MultiPolygon([below, above])
    assert rs.relate(shapely.LineString([west, east]), both, rules=ARCS) == "F1FF0F212"


def test_many_slivers_at_a_pole_do_not_spoil_a_sum():
    lon, lat = np.meshgrid(np.linspace(0, 360, 61), np.linspace(-90, 90, 7))
    nodes = vectors_of(lat.ravel(), lon.ravel() % 360).reshape(*lon.shape, 3)
    nodes[0], nodes[-1] = [0, 0, -1], [0, 0, 1]
    cells = np.stack([nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, 1:], nodes[1:, :-1]], axis=2)
    caps = rs.Grid(lat=np.array([-90, -88, 0, 88, 90]), lon=np.array([0, 120, 240, 360]))
    third_of_cap = 2 * np.pi / 3 * (1 - np.sin(np.radians(88)))
    for angle in np.geomspace(1e-9, 1e-5, 40):
        sine, cosine = np.sin(angle), np.cos(angle)
        corners = degrees_of(cells @ np.array([[cosine, 0, sine], [0, 1, 0], [-sine, 0, cosine]]))
        turned = rs.Grid(lat=corners[..., 1], lon=corners[..., 0])
        sums = np.ravel(rs.Regridder(turned, caps).overlaps.sum(axis=1))
        assert np.abs(sums[[0, 1, 2, -3, -2, -1]] / third_of_cap - 1).max() < 1e-10


def test_a_sliver_that_a_kept_line_crosses_has_a_mesh():
    def lifted(metres, frame):
        return np.asarray(metres) @ frame / DEGREE + [45, 35]

    for angle in np.linspace(0, 3, 30):
        frame = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
        sliver = shapely.Polygon(
            lifted([(-1.34, 0.05), (-9.4, 0.002), (-0.28, -0.06), (12.26, 0.005)], frame)
        )
        line = shapely.LineString(
            lifted([(-6.33, 12.66), (-6.33, 0), (0, 6.33), (-12.66, -6.33)], frame)
        )
        with warnings.catch_warnings(action="ignore"):
            mesh = rs.mesh(sliver, 21, keep=[line])
        assert len(mesh.simplices) > 0


def test_a_hull_covers_a_tangle_of_centimetres():
    def path(*steps):
        return [(round(45 + x / 1e7, 7), round(35.26 + y / 1e7, 7)) for x, y in steps]

    lines = [
        path((-1, -1), (0, -1)),
        path((0, 0), (-2, 15), (1, 5), (1, 0)),
        path((0, -1), (1, -9), (0, -1)),
        path((0, 0), (-1, 1), (0, 0)),
    ]
    parts = [shapely.MultiLineString(lines), shapely.Polygon(path((0, -1), (13, 1), (0, 0)))]
    tangle = rs.Shape(shapely.GeometryCollection(parts))
    assert rs.covers(rs.convex_hull(tangle), tangle)


def test_a_clip_keeps_a_stretch_along_a_border_where_two_parts_of_the_mask_touch():
    line = [(-135.0000004961707, -69.14018389148278), (-26.565051177077994, -58.93070317537167)]
    spur = [(-89.9999996856602, -74.91981456831354), (89.99999999999999, -61.67979580529064)]
    touch, south, middle = (-90, -74.91981446246378), -74.91981446246379, -69.14018384699278
    squares = [
        [(180, south), (-135, middle), touch, (0, -90)],
        [(-45, middle), touch, (-90, -61.67979580529064), (-63.43494882292201, -58.93070317537167)],
    ]
    lines, mask = (
        shapely.MultiLineString([line, spur]),
        shapely.multipolygons(shapely.polygons(squares)),
    )
    rules = rs.Rules(edges="arc")
    lines, mask = rs.Shape(lines, rules=rules), rs.Shape(mask, rules=rules)
    inside, outside = (rs.clip(lines, mask, outside=side) for side in (False, True))
    assert rs.length(inside) + rs.length(outside) == pytest.approx(rs.length(lines), abs=1)
    assert rs.covers(mask, inside)


def test_corners_that_touch_by_two_steps_still_touch_when_simplified():
    spike = shapely.Polygon([(-75, -78), (-150, -45), (45, -75)])
    box = shapely.box(45.000000001, -75, 90, -60)
    pair = [rs.Shape(polygon, rules=rs.Rules(edges="arc")) for polygon in (spike, box)]
    assert rs.touches(*pair) and rs.touches(*rs.simplify(pair, 3e6))


def test_a_wide_sliver_that_a_kept_line_crosses_has_a_mesh():
    sliver = [(69.42, 1.371), (-58.973, 1.517), (-118.282, 0.332), (-72.58, -1.445)]
    sliver += [(86.492, -1.17), (118.697, -0.335)]
    line = [(-70.511, 141.023), (70.511, -141.023), (-141.023, 70.511), (141.023, -70.511)]
    for angle in np.linspace(0, 3, 60):
        turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]) / DEGREE
        keep = [shapely.Point([-0.002, -0.005] @ turn), shapely.LineString(line @ turn)]
        with warnings.catch_warnings(action="ignore"):
            assert len(rs.mesh(shapely.Polygon(sliver @ turn), 201.5, keep=keep).simplices) > 0


def test_an_edge_that_another_runs_beside_is_split_for_good_angles():
    rows = Path(__file__).with_name("touching_cells.wkt").read_text().splitlines()
    region, *keep = shapely.from_wkt(rows)
    with warnings.catch_warnings(action="ignore"):
        mesh = rs.mesh(region, 104.80363210793179, keep=keep, rules=rs.Rules(edges="arc"))
    corners = mesh.vertices[mesh.simplices]
    sides = np.linalg.norm(np.roll(corners, 1, 1) - corners, axis=2) * np.degrees(DEGREE)
    a, b, c = np.sort(sides[sides.min(1) > 0.25], axis=1).T
    # Only the tip of a corner of 15° may be thin.
    assert np.degrees(np.arccos((b * b + c * c - a * a) / (2 * b * c))).min() > 14


def test_a_sliver_keeps_a_vertex_that_coarsening_would_lose():
    sliver = shapely.from_wkt(
        "POLYGON ((19.650097621090865 61.9261335120708, 19.65014137982258 61.926124472269315, "
        "19.650203422586472 61.92611188373805, 19.64991247233985 61.92617219371707, "
        "19.650097621090865 61.9261335120708))"
    )
    start = (19.65016834380439, 61.92611904210159)
    keep = [
        shapely.MultiPoint(
            [
                (19.650070452354974, 61.926139461351454),
                (19.650070466320365, 61.92613935223492),
                (19.650070512119928, 61.92613939822682),
                (19.650070544656888, 61.926139378570234),
                (19.65007049388247, 61.926139438120366),
                (19.650070599306535, 61.92613935414754),
            ]
        ),
        shapely.LineString([start, (19.64983166274985, 61.926134004336355)]),
        shapely.LineString(
            [
                (19.650039448750608, 61.92610407799218),
                (19.65015330522022, 61.92611950307635),
                (19.650148012193952, 61.92618246413719),
            ]
        ),
    ]
    with warnings.catch_warnings(action="ignore"):
        mesh = rs.mesh(sliver, 10.553236192370157, keep=keep)
    assert np.hypot(mesh.points.lon - start[0], mesh.points.lat - start[1]).min() < 0.06 / DEGREE


def test_no_face_is_flat_in_the_wedge_between_a_kept_line_and_the_boundary():
    sliver = shapely.Polygon(
        [
            (88.23880578837323, -42.45303142721694),
            (88.2384758926782, -42.45327480852934),
            (88.23855751713901, -42.453215783598445),
            (88.23881533468358, -42.45302460599677),
        ]
    )
    line = shapely.LineString(
        [(88.2386500949271, -42.4531466999577), (88.2384144368712, -42.45332057471104)]
    )
    with warnings.catch_warnings(action="ignore"):
        mesh = rs.mesh(sliver, 27.406344252969586, optimize=True, coarsen=False, keep=[line])
    a, b, c = mesh.vertices[mesh.simplices.T]
    heights = (a * np.cross(b - a, c - a)).sum(1) / np.linalg.norm(b - a, axis=1)
    assert heights.min() > 2.0**-42


def test_a_line_along_a_border_that_ends_at_a_crossing_on_a_seam_only_touches():
    up, east = np.array([1, 0, 1]) / np.sqrt(2), np.array([0, 1, 0])

    def lifted(plane, size):
        x, y, z = (up + size * np.asarray(plane) @ [east, np.cross(up, east)]).T
        return np.degrees(np.column_stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]))

    for size in np.geomspace(1e-3, 0.1, 200):
        ring = [(0, 1), (-1, 0), (1, 0), (-1, -1), (0, -1)]
        line = [(x, 0) for x in np.linspace(1, 0, 11)]
        polygon = shapely.Polygon(lifted(ring, size))
        with warnings.catch_warnings(action="ignore"):
            assert rs.relate(polygon, shapely.LineString(lifted(line, size))) == "FF2101FF2"


@pytest.mark.parametrize("distance", [0.02, 0.03, 0.06, 0.07])
def test_a_buffer_of_centimetres_with_a_wide_tolerance_keeps_its_polygon(distance):
    corners = np.array([(-1, -1), (1, -1), (5, 1), (7, -1), (7, 9), (1, 1), (1, 7)])
    random = np.random.default_rng(1)
    shifts = np.vstack([(0, 0), random.uniform(-100, 100, (300, 2))])
    polygons = shapely.polygons((corners + shifts[:, None]) * 1e-7 + [45, 35.26])
    with warnings.catch_warnings(action="ignore"):
        buffers = rs.buffer(polygons, distance, 0.3 * distance)
        # Snapping can close the spike, which is about a centimetre wide.
        assert shapely.covers(buffers, rs.buffer(polygons, 0)).all()
