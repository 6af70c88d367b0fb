"""Visits, distances along lines, directions and flat-ended buffers, against pyproj and brute force."""

import geopandas
import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely
from support import box, star, vectors_of

import ratsphere
import ratsphere.geopandas

RADIUS = 6_371_008.8
DEGREE = RADIUS * np.pi / 180
GEODS = {"sphere": pyproj.Geod(a=RADIUS, b=RADIUS), "wgs84": pyproj.Geod(ellps="WGS84")}
UNCUT = ratsphere.Rules(form="sphere", edges="arc")
CENTRES = [(0, 0), (180, -20), (40, 90)]


def about(centre, offsets):
    """The places that are so many degrees east and north of a centre, by their azimuth."""
    east, north = np.asarray(offsets, float).T
    starts = np.broadcast_to(centre, (len(east), 2)).T
    way = np.degrees(np.arctan2(east, north)), np.hypot(east, north) * DEGREE
    return np.column_stack(GEODS["sphere"].fwd(*starts, *way)[:2])


def places_at(track, positions):
    """On the sphere, from a track's vertices."""
    edges = np.minimum(positions.astype(int), len(track) - 2)
    azimuths, _, metres = GEODS["sphere"].inv(*track[edges].T, *track[edges + 1].T)
    return GEODS["sphere"].fwd(*track[edges].T, azimuths, metres * (positions - edges))[:2]


def winds_about(ring, lon, lat):
    """By the angles that a small ring's edges take up, seen from each place."""
    azimuths = GEODS["sphere"].inv(*np.broadcast_arrays(lon[:, None], lat[:, None], *ring.T))[0]
    turns = (np.roll(azimuths, 1, axis=1) - azimuths + 180) % 360 - 180
    return abs(turns.sum(axis=1)) > 180


@pytest.mark.parametrize("centre", CENTRES)
def test_a_position_is_in_a_visit_just_if_its_place_is_in_the_zone(centre):
    rng = np.random.default_rng(1)
    rings = [about(centre, star(rng, *rng.uniform(-3, 3, 2))) for _ in range(4)]
    fixes = about(centre, rng.uniform(-8, 8, (30, 2)))
    # It rests, doubles back, and runs one edge three times.
    track = fixes[[*range(12), 11, 11, 10, 11, *range(12, 30), 5, 4]]
    zones = [shapely.Polygon(ring) for ring in rings]
    _, numbers, starts, ends = ratsphere.visits(shapely.LineString(track), zones, rules=UNCUT)
    assert len(starts) > 30 and (np.diff(starts) >= 0).all() and (starts < ends).all()
    positions = rng.uniform(0, len(track) - 1, 3000)
    for number, ring in enumerate(rings):
        own = starts[numbers == number], ends[numbers == number]
        assert (own[0][1:] > own[1][:-1]).all()
        found = ((own[0] <= positions[:, None]) & (positions[:, None] <= own[1])).any(axis=1)
        assert (found == winds_about(ring, *places_at(track, positions))).all()


@pytest.mark.parametrize("ellipsoid", GEODS)
def test_visits_add_up_to_the_clipped_lengths(ellipsoid):
    rng = np.random.default_rng(2)
    zones = [shapely.Polygon(star(rng, 180 + east, 60)) for east in (-4, 0, 5)]
    tracks = [
        np.column_stack([np.linspace(168, 192, 9), rng.uniform(54, 66, 9)]) for _ in range(20)
    ]
    lines, options = shapely.linestrings(tracks), {"ellipsoid": ellipsoid, "rules": UNCUT}
    rows, numbers, starts, ends = ratsphere.visits(lines, ratsphere.Index(zones), **options)
    found = np.zeros((len(zones), len(lines)))
    for row, number, *stretch in zip(rows, numbers, starts, ends, strict=True):
        edges = shapely.linestrings(np.stack([tracks[row][:-1], tracks[row][1:]], axis=1))
        along = np.append(0, np.cumsum(ratsphere.length(edges, **options)))
        found[number, row] += np.ptp(np.interp(stretch, np.arange(9), along))
    clipped = [
        ratsphere.length(ratsphere.clip(lines, own, rules=UNCUT), **options) for own in zones
    ]
    assert (found > 0).sum() > 40 and np.allclose(found, clipped, rtol=0, atol=0.1)


@pytest.mark.parametrize(
    "line, expected",
    [
        ("LINESTRING (-1 0, 3 0)", [0.25, 0.75]),  # Along the border.
        ("LINESTRING (-1 -1, 0 0, 1 -1)", []),
        ("LINESTRING (-1 -1, 0 0, 0 0, 1 -1)", [1, 2]),
        ("LINESTRING (1 1, 1 1, 1 1)", [0, 2]),
        ("MULTILINESTRING ((1 1, 1 1.5), (1 1.5, 1 2.5))", [0, 1, 2, 2.5]),
        ("POINT (1 1)", [0, 0]),
        ("LINESTRING EMPTY", []),
        (None, []),
    ],
)
def test_degenerate_lines_have_their_stated_visits(line, expected):
    zones = [None, "POINT (1 1)", box(0, 0, 2, 2)]
    _, numbers, *ends = ratsphere.visits([line], zones, rules=ratsphere.Rules(edges="flat"))
    assert (numbers == 2).all()
    assert np.column_stack(ends).ravel() == pytest.approx(expected, abs=1e-4)


def test_a_polygon_is_no_track():
    with pytest.raises(ValueError, match="lines, row 1: it is a polygon"):
        ratsphere.visits([None, box(0, 0, 1, 1)], box(0, 0, 2, 2))


def test_the_accessor_adds_altitudes_and_times():
    wkts = ["LINESTRING ZM (178 0 0 100, -178 0 40 500)", None, "LINESTRING (179.5 0, 180 0)"]
    ships = geopandas.GeoSeries.from_wkt(wkts, ["a", "b", "c"], crs=4326)
    zones = geopandas.GeoSeries.from_wkt([box(179, -1, -179, 1)], ["strait"], crs=4326)
    table = ships.sphere.visits(zones)
    assert table[["line", "zone"]].to_numpy().tolist() == [["a", "strait"], ["c", "strait"]]
    values = table[["start", "end", "start_z", "end_z", "start_m", "end_m"]].to_numpy()
    expected = [[0.25, 0.75, 10, 30, 200, 400], [0, 1, *[np.nan] * 4]]
    assert np.allclose(values, expected, equal_nan=True)
    assert list(ships[1:].sphere.visits(zones)) == ["line", "zone", "start", "end"]


@pytest.mark.parametrize("ellipsoid", GEODS)
def test_azimuths_and_destinations_are_pyprojs(ellipsoid):
    rng, geod = np.random.default_rng(3), GEODS[ellipsoid]
    a, b = rng.uniform([-180, -90], [180, 90], (2, 300, 2))
    a[:10, 1], b[10:20, 1], a[20:30, 0] = 90, -90, 180
    azimuths, _, metres = geod.inv(*a.T, *b.T)
    found = ratsphere.azimuth(shapely.points(a), shapely.points(b), ellipsoid=ellipsoid)
    assert ((0 <= found) & (found < 360)).all()
    assert abs((found - azimuths + 180) % 360 - 180).max() < 1e-9
    reached = ratsphere.destination(shapely.points(a), found, metres, ellipsoid=ellipsoid)
    assert geod.inv(*shapely.get_coordinates(reached).T, *b.T)[2].max() < 1e-6


def test_directions_of_missing_equal_and_wrong_rows():
    points = ["POINT (180 5)", "POINT EMPTY", None]
    assert np.isnan(ratsphere.azimuth(points, "POINT (-180 5)")).all()
    assert ratsphere.destination(points, [np.nan, 0, 0], 5) == [None] * 3
    assert len(ratsphere.destination("POINT (0 0)", [0, 90], 5)) == 2
    with pytest.raises(ValueError, match="b, row 0: it is no single point"):
        ratsphere.azimuth(points, "LINESTRING (0 0, 1 1)")
    with pytest.raises(ValueError, match="row 0: .*finite"):
        ratsphere.destination(points, 0, np.inf)


@pytest.mark.parametrize("ellipsoid", GEODS)
@pytest.mark.parametrize("centre", CENTRES)
def test_distances_along_a_line_are_those_of_its_nearest_samples(centre, ellipsoid):
    rng, geod = np.random.default_rng(4), GEODS[ellipsoid]
    track = about(centre, np.column_stack([np.linspace(-1, 1, 6), rng.uniform(-0.3, 0.3, 6)]))
    line, options = shapely.LineString(track), {"ellipsoid": ellipsoid, "rules": UNCUT}
    lon, lat = places_at(track, np.linspace(0, 5, 5001))
    along = np.append(0, np.cumsum(geod.line_lengths(lon, lat)))
    places = about(centre, rng.uniform(-1.2, 1.2, (30, 2)))
    nearest = [geod.inv(*np.broadcast_arrays(*own, lon, lat))[2].argmin() for own in places]
    found = ratsphere.line_locate_point(line, shapely.points(places), **options)
    assert abs(found - along[nearest]).max() <= np.diff(along).max()
    shares = ratsphere.line_locate_point(line, shapely.points(places), normalized=True, **options)
    assert np.allclose(shares * along[-1], found)

    starts, ends = rng.integers(0, len(along), (2, 30))
    parts = ratsphere.substring(line, along[starts], along[ends], **options)
    for part, start, end in zip(parts, starts, ends, strict=True):
        tips = shapely.get_coordinates(part)[[0, -1]]
        assert geod.inv(*tips.T, lon[[start, end]], lat[[start, end]])[2].max() < 0.01
        assert geod.geometry_length(part) == pytest.approx(abs(along[end] - along[start]), abs=0.01)

    steps = geod.line_lengths(*ratsphere.segmentize(line, 7000, **options).xy)
    assert len(steps) == np.ceil(geod.line_lengths(*track.T) / 7000).sum()
    assert max(steps) <= 7000 and sum(steps) == pytest.approx(along[-1], abs=0.01)


def test_a_line_that_meets_the_other_is_located_where_it_first_does():
    others = [box(2, -1, 8, 1), "MULTIPOINT (8 0, 2 0)", "LINESTRING (8 -1, 8 1, 2 1, 2 -1)"]
    for line in "(0 0, 10 0)", "(0 0, 5 0, 10 0)", "(10 0, 0 0, 10 0)":
        found = ratsphere.line_locate_point(f"LINESTRING {line}", others, rules=UNCUT)
        assert found == pytest.approx([2 * DEGREE] * 3, abs=0.05)
    for line in "(3 0, 10 0)", "(3 0, 4 0)", "(3 0, 3 0)":
        assert ratsphere.line_locate_point(f"LINESTRING {line}", others[0], rules=UNCUT) == 0


def test_rows_without_lines_have_their_stated_results():
    rows = ["LINESTRING (1 1, 1 1)", "POINT (1 1)", box(0, 0, 1, 1), "LINESTRING EMPTY", None]
    found = ratsphere.line_locate_point(rows, "POINT (0 0)")
    assert np.array_equal(found, [0, *[np.nan] * 4], equal_nan=True)
    assert ratsphere.substring(rows, 0, 5) == ["POINT (1 1)", *["LINESTRING EMPTY"] * 4]
    assert ratsphere.substring("LINESTRING (0 0, 1 0)", np.nan, 5) is None
    assert ratsphere.point_on_surface(rows[3:]) == [None, None]
    assert shapely.is_empty(shapely.from_wkt(ratsphere.boundary([rows[1], *rows[3:]]))).all()
    for length in 0, -1, np.nan, 1e-9:
        with pytest.raises(ValueError, match="length must be positive"):
            ratsphere.segmentize("LINESTRING (0 0, 90 0)", length)


@pytest.mark.parametrize("centre", CENTRES)
@pytest.mark.parametrize("side", [0, 1, -1])
def test_a_flat_ended_buffer_is_the_strips_and_the_sectors_between_them(centre, side):
    rng, width = np.random.default_rng(5), np.radians(1)
    track = about(centre, np.cumsum(rng.uniform(-1.5, 1.5, (8, 2)), axis=0))
    style = {"single_sided": True} if side else {"cap_style": "flat"}
    line = ratsphere.Shape(shapely.LineString(track), rules=UNCUT)
    swath = ratsphere.buffer(line, (side or 1) * width * RADIUS, **style)
    lon, lat = about(centre, rng.uniform(-5, 5, (20_000, 2))).T
    places, corners = vectors_of(lat, lon), vectors_of(track[:, 1], track[:, 0])
    left = np.cross(corners[:-1], corners[1:])
    left /= np.linalg.norm(left, axis=1, keepdims=True)
    after, before = (places @ np.cross(left, ends).T for ends in (corners[:-1], corners[1:]))
    turns = np.einsum("ij,ij->i", np.cross(left[:-1], left[1:]), corners[1:-1])

    def holds(margin):
        heights = np.arcsin(places @ left.T)
        strips = (after > -margin) & (before < margin) & (abs(heights) < width + margin)
        sectors = (before[:, :-1] > -margin) & (after[:, 1:] < margin) & (side * turns <= 0)
        sectors &= places @ corners[1:-1].T > np.cos(width + margin)
        return (strips & (side * heights >= -margin * abs(side))).any(axis=1) | sectors.any(axis=1)

    inner, outer = holds(-1e-3 * width), holds(1e-3 * width)
    found = ratsphere.contains(swath, lat=lat, lon=lon)
    assert inner.sum() > 500 and (inner != outer).sum() < 100
    assert found[inner].all() and not found[~outer].any()


def test_a_swath_on_the_ellipsoid_has_its_width_and_ends_at_a_right_angle():
    geod = GEODS["wgs84"]
    swath = ratsphere.buffer(
        "LINESTRING (180 30, 180 60)", 5e5, 10, cap_style="flat", ellipsoid="wgs84"
    )
    for lat, metres, expected in (
        (45, 499_980, 1),
        (45, 500_020, 0),
        (60 - 2e-4, 4e5, 1),
        (60 + 2e-4, 4e5, 0),
    ):
        lon, lat, _ = geod.fwd([180, 180], [lat, lat], [90, 270], [metres, metres])
        assert ratsphere.contains(swath, lat=lat, lon=lon).tolist() == [expected] * 2
    assert ratsphere.buffer("POINT (0 0)", 5, cap_style=shapely.BufferCapStyle.flat).endswith(
        "EMPTY"
    )
    with pytest.raises(ValueError, match="cap_style must be"):
        ratsphere.buffer("POINT (0 0)", 5, cap_style="square")


def test_the_accessor_measures_everything_on_its_ellipsoid():
    lines = geopandas.GeoSeries.from_wkt(["LINESTRING (9 0, 9 90)", None], [5, 7], crs=4326)
    quarter, sphere = GEODS["wgs84"].inv(9, 0, 9, 90)[2], lines.sphere
    lat = GEODS["wgs84"].fwd(9, 0, 0, quarter / 2)[1]
    middles = sphere.line_interpolate_point(quarter / 2)
    assert middles[5].y == pytest.approx(lat, abs=1e-9) and middles[7] is None
    assert sphere.interpolate(0.5, normalized=True)[5].y == pytest.approx(lat, abs=1e-9)
    for found in (
        sphere.project(middles),
        sphere.substring(pd.Series([quarter / 2, 0], lines.index), np.inf).sphere.length,
        middles.sphere.shortest_line(shapely.Point(9, 0)).sphere.length,
    ):
        assert np.allclose(found, [quarter / 2, np.nan], rtol=0, atol=0.01, equal_nan=True)
    reached = middles.sphere.destination(70, 5e6)
    assert reached[5].coords[0] == pytest.approx(GEODS["wgs84"].fwd(9, lat, 70, 5e6)[:2])
    assert middles.sphere.azimuth(reached)[5] == pytest.approx(70)
    assert len(lines.sphere(rules=UNCUT).segmentize(quarter / 9.5)[5].coords) == 11
