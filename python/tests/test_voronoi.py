import inspect
import itertools

import numpy as np
import pytest
import scipy.spatial
import shapely
from scipy.spatial.tests import test_spherical_voronoi as scipy_tests
from support import box, unit_vectors, vectors_of

from ratsphere import SphericalVoronoi, area, contains, snap

NOT_FOR_US = {
    "test_rank_deficient": "coplanar points are accepted",
    "test_sort_vertices_of_regions_flattened": "it lists Qhull's numbering; see the next test",
    "test_area_unsupported_dimension": "cells in four dimensions have a volume",
}


def scipy_cases():
    for name, method in vars(scipy_tests.TestSphericalVoronoi).items():
        if name.startswith("test_") and name not in NOT_FOR_US:
            axes = dict(mark.args for mark in getattr(method, "pytestmark", []))
            for values in itertools.product(*axes.values()):
                case = dict(zip(axes, values, strict=True))
                yield pytest.param(name, case, id=f"{name}{values}")


@pytest.mark.parametrize("name, case", list(scipy_cases()))
def test_scipys_own_tests(name, case, monkeypatch):
    monkeypatch.setattr(scipy_tests, "SphericalVoronoi", SphericalVoronoi)
    tests = scipy_tests.TestSphericalVoronoi()
    tests.setup_method()
    getattr(tests, name)(**case)


def test_the_diagram_is_scipys_but_for_its_numbering():
    arguments = unit_vectors(300) * 3 + [1, 2, 3], 3, [1, 2, 3]
    ours, theirs = SphericalVoronoi(*arguments), scipy.spatial.SphericalVoronoi(*arguments)
    assert np.allclose(ours.calculate_areas(), theirs.calculate_areas(), rtol=1e-9, atol=0)
    distances, their_numbers = scipy.spatial.cKDTree(theirs.vertices).query(ours.vertices)
    assert distances.max() < 1e-11 and len(set(their_numbers)) == len(theirs.vertices)
    assert (np.sort(ours._simplices) == np.sort(theirs._simplices[their_numbers])).all()

    def edges(ring):
        return set(map(frozenset, zip(ring, np.roll(ring, 1), strict=True)))

    for point, own, other in zip(ours.points, ours.regions, theirs.regions, strict=True):
        assert edges(their_numbers[own]) == edges(other)
        assert np.linalg.det([point, *ours.vertices[own[:2]]] - ours.center) > 0


def test_the_arguments_are_scipys():
    def arguments(diagram):
        return [(p.name, p.default) for p in inspect.signature(diagram).parameters.values()]

    assert arguments(SphericalVoronoi)[:4] == arguments(scipy.spatial.SphericalVoronoi)


def test_close_points():
    centre = np.array([[0, 0, 1.0]])
    around = centre + 1e-10 * np.array([[1, 0, 0], [0, 1, 0], [-1, 0, 0], [0, -1, 0]])
    areas = SphericalVoronoi(np.vstack([centre, around])).calculate_areas()
    assert np.allclose(areas, [1e-20, *[np.pi] * 4], rtol=1e-6, atol=0)


@pytest.mark.parametrize("lat", [0, 50])
@pytest.mark.parametrize("count", [0, 1, 2, 3, 12])
def test_coplanar_points(lat, count):
    diagram = SphericalVoronoi(vectors_of(lat, np.linspace(0, 360, count, endpoint=False)))
    assert np.allclose(diagram.calculate_areas() * count, 4 * np.pi)
    assert len(diagram.regions) == count and diagram.vertices.shape[1] == 3
    assert np.allclose(area(diagram.to_regions()) * count, 4 * np.pi)
    assert diagram._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize("e", [31, 80])
def test_exact_points_and_clipping(e):
    sites = snap(unit_vectors(60), precision=e)
    diagram, land = SphericalVoronoi(sites, workers=2), shapely.from_wkt(box(0, 0, 80, 60))
    theirs = scipy.spatial.SphericalVoronoi(sites.to_floats()).calculate_areas()
    assert np.allclose(area(diagram.to_regions()), theirs, rtol=0, atol=1e-8)
    assert contains(diagram.to_regions(), sites.to_floats()).all()
    assert area(diagram.to_regions(land)).sum() == pytest.approx(area(land), abs=1e-8)


@pytest.mark.parametrize("last", [[1, 0, 0], [0, 0, 1.1], [0, np.nan, 1], [0, 1]])
def test_a_bad_row_is_named(last):
    with pytest.raises(ValueError, match="row 2:"):
        SphericalVoronoi([[1, 0, 0], [0, 1, 0], last])


@pytest.mark.parametrize("dimension", [1, 9])
def test_other_dimensions_are_refused(dimension):
    with pytest.raises(ValueError, match=f"2 to 8 coordinates, not {dimension}"):
        SphericalVoronoi(np.eye(dimension))


def test_exact_points_are_directions_from_the_centre():
    diagram = SphericalVoronoi(snap(lat=[90, 0, -90], lon=0), radius=2, center=[1, 0, 0])
    assert np.allclose(diagram.points, [[1, 0, 2], [3, 0, 0], [1, 0, -2]])
    assert np.allclose(diagram.calculate_areas() / (16 * np.pi), [0.375, 0.25, 0.375])
