import pickle
from pathlib import Path

import numpy as np
import pytest
from support import box, unit_vectors

import ratsphere
from ratsphere import Grid, Points, Region, Rules, SphericalVoronoi, Triangulation, snap

# `objects()` as version 1 pickled them. It must never be written again.
GOLDEN = Path(__file__).parent / "golden" / "objects-v1.pickle"


def objects():
    octahedron = np.vstack([np.eye(3), -np.eye(3)])
    return [
        snap(lat=[48.7758, -90], lon=9.1829),
        snap([[1, 2, 3, 4]], precision=100),
        Triangulation(lat=[0, 0, 0, -1, 1], lon=[-1, -1, 1, 0, 0], constraints=[[2, 1], [3, 4]]),
        Triangulation([]),
        SphericalVoronoi(2 * octahedron + 1, 2, [1, 1, 1]),
        SphericalVoronoi(Points(octahedron, [1] * 6)),
        Region("POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))"),
        Grid(lat=[0, 1], lon=[0, 1, 3]),
        Rules(edges="flat", tolerance=5.0, oriented=True, precision=20),
    ]


def later_objects():
    """Those of the classes that came after the first golden file."""
    parts = ["LINESTRING (1.25 2, 3 4)", "POINT (7 8)", box(170, 0, 175, 5)]
    return [ratsphere.Shape(parts), ratsphere.Index(parts)]


def assert_same(a, b):
    assert type(a) is type(b)
    if isinstance(a, Triangulation):
        assert a.points == b.points
        for name in "vertex_of", "simplices", "neighbors", "constrained_edges":
            assert np.array_equal(getattr(a, name), getattr(b, name))
    elif isinstance(a, SphericalVoronoi):
        for name in "points", "radius", "center", "vertices", "regions":
            assert np.array_equal(getattr(a, name), getattr(b, name))
    elif isinstance(a, Grid):
        assert np.array_equal(ratsphere.repair(a), ratsphere.repair(b))
    elif isinstance(a, ratsphere.Index):
        places = ["POINT (2 3)", "POINT (171 1)"]
        assert np.array_equal(ratsphere.nearest(places, a, k=3), ratsphere.nearest(places, b, k=3))
    else:
        assert a == b


@pytest.mark.parametrize("protocol", [2, pickle.HIGHEST_PROTOCOL])
def test_every_class_pickles(protocol):
    classes = {value for value in vars(ratsphere).values() if isinstance(value, type)}
    # The tests of these pickle them.
    classes -= {ratsphere.Atlas, ratsphere.Mesh, ratsphere.Regridder, ratsphere.SphericalDelaunay}
    assert set(map(type, objects() + later_objects())) == classes
    tangle = Triangulation(unit_vectors(24), constraints=np.arange(24).reshape(-1, 2), precision=40)
    for each in [*objects(), *later_objects(), tangle]:
        assert_same(pickle.loads(pickle.dumps(each, protocol)), each)


def test_version_1_is_read():
    for old, new in zip(pickle.loads(GOLDEN.read_bytes()), objects(), strict=True):
        assert_same(old, new)
    later = pickle.loads(GOLDEN.with_name("shapes-v1.pickle").read_bytes())
    for old, new in zip(later, later_objects(), strict=True):
        assert_same(old, new)


def test_later_versions_and_damage_are_refused():
    restore, (name, version, data) = Region(box(0, 0, 1, 1)).__reduce__()
    with pytest.raises(ValueError, match="upgrade"):
        restore(name, version + 1, data)
    with pytest.raises(ValueError):
        restore(name, version, data[:-1])
