"""Counts, cleaned coverages and the cells of any features, against shapely, pyproj and brute force."""

import geopandas
import numpy as np
import pyproj
import pytest
import shapely
from support import box, star
from test_tracks import CENTRES, DEGREE, GEODS, UNCUT, about, places_at, winds_about

import ratsphere
import ratsphere.geopandas

ARCS = ratsphere.Rules(edges="arc")


def assert_coverage(polygons):
    assert shapely.is_valid(polygons).all() and shapely.coverage_is_valid(polygons)


def rows_at(polygons, lon, lat):
    """As a flat map has them: the one polygon that holds each place, or -1."""
    places, rows = shapely.STRtree(polygons).query(shapely.points(lon, lat), "intersects")
    assert len(set(places)) == len(places)
    found = np.full(len(lon), -1)
    found[places] = rows
    return found


@pytest.mark.parametrize("centre", CENTRES)
def test_pieces_and_counts_are_those_of_the_rings_about_each_place(centre):
    rng = np.random.default_rng(1)
    rings = [about(centre, star(rng, *rng.uniform(-3, 3, 2))) for _ in range(7)]
    rings.append(rings[0])
    layer = [*map(shapely.Polygon, rings), None, shapely.Polygon()]
    lon, lat = about(centre, rng.uniform(-8, 8, (1500, 2))).T
    are_held = np.array([winds_about(ring, lon, lat) for ring in rings]).T

    pieces, holders = ratsphere.self_overlay(layer, rules=ARCS)
    assert_coverage(pieces)
    lists = [own.tolist() for own in holders]
    assert lists == sorted(lists) and len(set(map(tuple, lists))) == len(lists) > 40
    found = [[*lists, []][row] for row in rows_at(pieces, lon, lat)]
    assert found == [np.flatnonzero(own).tolist() for own in are_held]

    levels, counts = ratsphere.overlap_counts(layer, rules=ARCS)
    assert_coverage(levels)
    assert (np.append(counts, 0)[rows_at(levels, lon, lat)] == are_held.sum(axis=1)).all()
    areas = sum(abs(GEODS["sphere"].polygon_area_perimeter(*ring.T)[0]) for ring in rings)
    measured = ratsphere.area(levels, ellipsoid="sphere", rules=ARCS)
    assert counts @ measured == pytest.approx(areas, rel=1e-7)


def test_layers_without_polygons_have_their_stated_results():
    for layer in [], [None, "POLYGON EMPTY", "POLYGON ((0 0, 1 0, 0 0, 0 0))"]:
        assert ratsphere.self_overlay(layer) == ([], [])
        assert [len(own) for own in ratsphere.overlap_counts(layer)] == [0, 0]
        assert ratsphere.coverage_clean(layer, 5) == ["POLYGON EMPTY"] * len(layer)
    assert ratsphere.voronoi_polygons([]) == []
    for ellipsoid in GEODS:
        layer = [None, "POINT (1 1)", "POINT EMPTY", "POINT (1 1)"]
        cells = ratsphere.voronoi_polygons(layer, ellipsoid=ellipsoid)
        assert ratsphere.area(cells) == pytest.approx([0, 4 * np.pi, 0, 0])
    for call in ratsphere.self_overlay, ratsphere.overlap_counts, ratsphere.coverage_clean:
        with pytest.raises(ValueError, match="layer, row 1: it is a point or a line"):
            call([None, "POINT (0 0)"])
    with pytest.raises(ValueError, match="distance must be"):
        ratsphere.coverage_clean([], -1)
    with pytest.raises(ValueError, match="tolerance must be positive"):
        ratsphere.voronoi_polygons([], tolerance=0)


@pytest.mark.parametrize("centre", CENTRES)
def test_cleaning_closes_narrow_gaps_and_keeps_wide_ones(centre):
    rng, square = np.random.default_rng(2), np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
    # Each parcel is 1.1 km wide and is drawn to within 1 m. One is left out, and a frame shuts the slits.
    corners = [square + (x, y) for x in range(-3, 3) for y in range(-3, 3) if (x, y) != (1, 1)]
    rings = [about(centre, own / 100 + rng.uniform(-1, 1, (4, 2)) / DEGREE) for own in corners]
    shell, hole = (about(centre, (square - 0.5) * size) for size in (0.08, 0.0599))
    layer = [*map(shapely.Polygon, rings), shapely.Polygon(shell, [hole])]
    whole, parcel = (
        abs(GEODS["sphere"].polygon_area_perimeter(*own.T)[0]) for own in (shell, rings[0])
    )
    for width, holes in (10, 1), (1080, 1), (1150, 0):
        cleaned = ratsphere.coverage_clean(layer, width, rules=ARCS)
        assert_coverage(cleaned)
        areas = ratsphere.area(cleaned, ellipsoid="sphere", rules=ARCS)
        assert areas.sum() == pytest.approx(whole - holes * parcel, abs=0.01 * parcel)
        assert (abs(areas[:-1] / parcel - 1) > 0.05).sum() == 1 - holes
    unfilled = ratsphere.coverage_clean(layer, rules=ARCS)
    assert_coverage(unfilled)
    union = ratsphere.area(ratsphere.Region(layer, rules=ARCS))
    assert ratsphere.area(unfilled, rules=ARCS).sum() == pytest.approx(union, rel=1e-5)


def distances_to(path, lon, lat, geod):
    """By golden sections of each edge, from each place."""
    edges = np.broadcast_to(np.arange(len(path) - 1.0), (len(lon), len(path) - 1)).ravel()
    places = np.repeat(lon, len(path) - 1), np.repeat(lat, len(path) - 1)

    def metres(positions):
        return geod.inv(*places, *places_at(path, positions))[2]

    low, high = edges, edges + 1
    ends = np.minimum(metres(low), metres(high))
    for _ in range(24):
        first, second = low + 0.382 * (high - low), low + 0.618 * (high - low)
        falls = metres(first) > metres(second)
        low, high = np.where(falls, first, low), np.where(falls, high, second)
    return np.minimum(ends, metres(low)).reshape(len(lon), -1).min(axis=1)


@pytest.mark.parametrize("ellipsoid", GEODS)
@pytest.mark.parametrize("centre", CENTRES)
def test_places_beside_the_borders_are_in_the_cell_of_a_nearest_feature(centre, ellipsoid):
    rng, tolerance = np.random.default_rng(3), 200
    offsets = [
        [(0, 0), (3, 0), (0, 3), (0, 0)],
        [(3, 0), (4, 4), (0, 3), (3, 0)],  # It shares an edge with the first.
        [(-6, -5), (-2, -1), (-5, 4)],
        [(-6, 0), (2, -4)],  # It crosses the last.
        [(8, 1), (8, 1)],
        [(1, -9), (1, -9)],
    ]
    paths = [about(centre, own) for own in offsets]
    kinds = (
        [shapely.Polygon] * 2 + [shapely.LineString] * 2 + [lambda own: shapely.Point(own[0])] * 2
    )
    layer = [kind(path) for kind, path in zip(kinds, paths, strict=True)]
    cells = ratsphere.voronoi_polygons(layer, ellipsoid=ellipsoid, tolerance=tolerance, rules=ARCS)
    assert_coverage(cells)
    assert shapely.area(cells).sum() == pytest.approx(360 * 180)

    of_cells = (
        own[(abs(own) < [180, 90]).all(axis=1)] for own in map(shapely.get_coordinates, cells)
    )
    corners = np.vstack([rng.choice(own, 50) for own in of_cells])
    way = rng.uniform(0, 360, 300), rng.uniform(0, 2 * tolerance, 300)
    lon, lat, _ = GEODS["sphere"].fwd(*corners.T, *way)
    metres = np.array([distances_to(path, lon, lat, GEODS[ellipsoid]) for path in paths])
    for row in 0, 1:
        metres[row, winds_about(paths[row][:-1], lon, lat) & (metres[row] < 1e7)] = 0
    rows = rows_at(cells, lon, lat)
    assert set(rows) == set(range(6))
    assert (metres[rows, np.arange(300)] - metres.min(axis=0)).max() <= tolerance
    assert (np.diff(np.sort(metres, axis=0)[:2], axis=0) < 4 * tolerance).sum() > 250


def test_cells_tile_a_mask_and_part_a_shared_vertex_by_its_bisector():
    layer = [box(178, 0, 180, 2), box(-180, 0, -178, 2), box(179, 0.5, -179, 1)]
    mask = ratsphere.buffer(layer, 300e3, dissolve=True)
    cells = ratsphere.voronoi_polygons(layer, mask)
    areas = ratsphere.area(cells)
    assert areas[0] == pytest.approx(areas[1], rel=1e-4) and cells[2] == "POLYGON EMPTY"
    assert areas.sum() == pytest.approx(ratsphere.area(mask), rel=1e-8)
    assert ratsphere.locate(cells, lat=-2, lon=[179.99, -179.99])[1].tolist() == [0, 1]


def test_the_accessor_agrees_with_its_nearest_join():
    rng = np.random.default_rng(4)
    sites = rng.uniform([-180, -70], [180, 70], (12, 2))
    frame = geopandas.GeoDataFrame(
        {"n": range(13)}, geometry=shapely.points([*sites, sites[0]]), crs=4326
    )
    cells = frame.sphere.voronoi_polygons(tolerance=100)
    assert cells["n"].tolist() == list(range(13)) and cells.geometry[12].is_empty
    with pytest.warns(UserWarning, match="repeat an earlier point"):
        on_sphere, shared = (
            frame.sphere.voronoi(),
            frame.sphere.voronoi(ellipsoid="wgs84", tolerance=100),
        )
    assert shared.geometry[12] == shared.geometry[0]

    def greatest_excess(table):
        places, rows = shapely.get_coordinates(table.geometry[:12], return_index=True)
        both = np.broadcast_arrays(*places.T[:, :, None], *sites.T)
        metres = pyproj.Geod(ellps="WGS84").inv(*both)[2]
        return (metres[np.arange(len(rows)), rows] - metres.min(axis=1)).max()

    assert greatest_excess(cells) <= 100 and greatest_excess(shared) <= 100 < greatest_excess(
        on_sphere
    )


def test_the_accessor_labels_pieces_and_keeps_the_table():
    wkts = [box(0, 0, 2, 2), None, box(1, 1, 3, 3)]
    frame = geopandas.GeoDataFrame(
        {"n": [1, 2, 3]}, list("abc"), geometry=shapely.from_wkt(wkts), crs=4326
    )
    assert frame.sphere.self_overlay()["rows"].tolist() == [["a"], ["a", "c"], ["c"]]
    counts = frame.sphere.overlap_counts()
    assert counts["count"].tolist() == [1, 2] and counts.crs == frame.crs
    for table in frame.sphere.coverage_clean(), frame.sphere.voronoi():
        assert table["n"].equals(frame["n"]) and table.geometry.isna().tolist() == [
            False,
            True,
            False,
        ]
    assert frame[:0].sphere.self_overlay().empty and frame[:0].sphere.overlap_counts().empty


@pytest.mark.parametrize("centre", CENTRES)
def test_a_point_on_the_surface_is_inside_and_a_boundary_is_its_rings(centre):
    rng = np.random.default_rng(5)
    angles = np.linspace(0, 5.5, 20)
    arcs = [np.column_stack([np.cos(angles), np.sin(angles)]) * size for size in (3, 2.9)]
    rings = [about(centre, own) for own in (np.vstack([arcs[0], arcs[1][::-1]]), star(rng, 0, 0))]
    for ring in rings:
        polygon = shapely.Polygon(ring)
        assert winds_about(ring, *np.array(ratsphere.point_on_surface(polygon, rules=ARCS).xy))
        # The map's cut is no part of the boundary.
        outline = ratsphere.boundary(ratsphere.repair(polygon, rules=ARCS), rules=UNCUT)
        perimeter = GEODS["sphere"].polygon_area_perimeter(*ring.T)[1]
        assert GEODS["sphere"].geometry_length(outline) == pytest.approx(perimeter, abs=0.1)
