"""Which calls go to a thread, where Ctrl-C can end them, and which are too quick to need one."""

import numpy as np
import pytest
import shapely

import ratsphere
from ratsphere import Grid, Index, Region, Rules, Shape, _jobs


def ring(count, step=1, lon=0):
    """With a step of about half the count, nearly all its edges cross."""
    angles = np.arange(count) * step * 2 * np.pi / count
    return np.column_stack([(lon + 20 * np.cos(angles) + 180) % 360 - 180, 20 * np.sin(angles)])


POINT, TRIANGLE = "POINT (0 0)", "POLYGON ((0 0, 90 0, 0 60, 0 0))"
PLAIN, TANGLE = shapely.Polygon(ring(401)), shapely.Polygon(ring(201, 100))
WRAPPED_TANGLE = shapely.Polygon(ring(201, 100, lon=180))
LONG_EDGES = shapely.LineString([(80 * (-1) ** row, 30 + row / 10) for row in range(81)])
PREPARED, PREPARED_TANGLE = Region(PLAIN), Shape(TANGLE.exterior)
INDEX = Index([shapely.Polygon(ring(20_001))])
GRID = Grid(lat=[0, 1], lon=[0, 1])

QUICK = {
    "points": lambda: ratsphere.distance(POINT, POINT),
    "points on an ellipsoid": lambda: ratsphere.distance(POINT, POINT, ellipsoid="wgs84"),
    "a triangle": lambda: ratsphere.clip(TRIANGLE, TRIANGLE),
    "a plain ring": lambda: ratsphere.repair(PLAIN),
    "a ring over the antimeridian": lambda: ratsphere.area(shapely.Polygon(ring(401, lon=180))),
    "a plain region": lambda: ratsphere.intersects(PREPARED, POINT),
    "a point in an index": lambda: ratsphere.query(POINT, INDEX),
    "simplifying": lambda: ratsphere.simplify(PLAIN, 10),
}
LONG = {
    "a fine tolerance": lambda: ratsphere.clip(LONG_EDGES, TRIANGLE, rules=Rules(tolerance=0.001)),
    "flat edges": lambda: ratsphere.area(TRIANGLE, rules=Rules(edges="flat")),
    "fine simplifying": lambda: ratsphere.simplify(LONG_EDGES, 0.01),
    "a buffer": lambda: ratsphere.buffer(POINT, 1e6, 0.01),
    "many distances": lambda: ratsphere.dwithin(PLAIN, POINT, np.arange(9)),
    "a query with many distances": lambda: ratsphere.query(POINT, INDEX, distance=np.arange(99)),
    "an area on an ellipsoid": lambda: ratsphere.area(PLAIN, ellipsoid="wgs84"),
    "rows on an ellipsoid": lambda: ratsphere.distance(LONG_EDGES, [POINT] * 9, ellipsoid="wgs84"),
    "crossings": lambda: ratsphere.repair(TANGLE),
    "crossings in WKT": lambda: ratsphere.repair(shapely.to_wkt(TANGLE, rounding_precision=0)),
    "crossings in hexadecimal": lambda: ratsphere.repair(TANGLE.wkb_hex),
    "crossings over the antimeridian": lambda: ratsphere.repair(WRAPPED_TANGLE),
    "crossings of a shape": lambda: ratsphere.relate(PREPARED_TANGLE, TRIANGLE),
    "crossings of rows": lambda: ratsphere.union_all([TRIANGLE] * 90),
    "edges in an index": lambda: ratsphere.query(LONG_EDGES, INDEX, "touches"),
    "a grid": lambda: ratsphere.area(GRID),
    "a mesh": lambda: ratsphere.mesh(spacing=1000),
    "precise crossings": lambda: ratsphere.Triangulation(
        ratsphere.Points(np.eye(3, dtype=int), [1, 1, 1]), constraints=[[0, 1]], precision=4000
    ),
}


class SentToThreadError(Exception):
    pass


@pytest.fixture
def no_thread(monkeypatch):
    def refuse(work, job):
        raise SentToThreadError

    monkeypatch.setattr(_jobs, "run_interruptibly", refuse)


@pytest.mark.parametrize("name", QUICK)
def test_plain_calls_are_direct(name, no_thread):
    QUICK[name]()


@pytest.mark.parametrize("name", LONG)
def test_small_inputs_with_long_work_get_a_thread(name, no_thread):
    with pytest.raises(SentToThreadError):
        LONG[name]()


def test_a_row_that_cannot_be_sized_is_refused_by_the_call():
    with pytest.raises(ValueError, match="geometries, row 1"):
        ratsphere.area([PLAIN.wkb, b"\x01\x03"])
