import itertools
import pickle
import re
from pathlib import Path

import numpy as np
import pytest
import scipy.linalg
import scipy.spatial

from ratsphere import SphericalDelaunay, SphericalVoronoi, snap


def directions(count, dimension, seed=0):
    vectors = np.random.default_rng(seed).normal(size=(count, dimension))
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def as_sets(simplices):
    return set(map(frozenset, simplices.tolist()))


@pytest.mark.parametrize("dimension, count", [(2, 300), (3, 300), (4, 300), (6, 60), (8, 25)])
def test_simplices_and_neighbours_are_qhulls(dimension, count):
    points = directions(count, dimension)
    ours, theirs = SphericalDelaunay(points), scipy.spatial.ConvexHull(points)
    assert as_sets(ours.simplices) == as_sets(theirs.simplices)
    is_shared = (ours.simplices[:, None, :, None] == ours.simplices[ours.neighbors, None]).any(3)
    assert (is_shared == ~np.eye(dimension, dtype=bool)).all()
    assert ours.front_facing.sum() == (theirs.equations[:, -1] < 0).sum()


def test_floats_are_snapped_as_snap_does():
    points = [1, 0.3] + 1e-16 * directions(200, 2) * [0, 1]
    points = np.vstack([points, [1, 0] + 1e-18 * directions(200, 2)])
    ours, exact = SphericalDelaunay(points), SphericalDelaunay(snap(points, precision=62))
    assert 5 < len(ours.simplices) < 100 and (ours.simplices == exact.simplices).all()
    assert (ours.representatives == exact.representatives).all()


def gnomonic_volume(site, corners):
    """By cubature in the tangent space, over Qhull's triangulation of the cell."""
    flat = (corners / (corners @ site)[:, None]) @ scipy.linalg.null_space(site[None])
    nodes, weights = np.polynomial.legendre.leggauss(20)
    u, v, w = np.meshgrid(*[(nodes + 1) / 2] * 3, indexing="ij")
    weights = np.einsum("i,j,k", weights, weights, weights) / 8 * u * u * v
    mixes = np.stack([u * (1 - v), u * v * (1 - w), u * v * w], axis=-1)
    faces = flat[scipy.spatial.ConvexHull(flat).simplices]
    densities = [(weights / (1 + ((mixes @ face) ** 2).sum(-1)) ** 2).sum() for face in faces]
    return np.abs(np.linalg.det(faces)) @ densities


@pytest.mark.parametrize("count", [60, 3000])
def test_volumes_against_cubature(count):
    points = directions(count, 4)
    diagram, theirs = SphericalVoronoi(3 * points, 3), scipy.spatial.SphericalVoronoi(points)
    volumes = diagram.calculate_areas() / 27
    assert volumes.sum() == pytest.approx(2 * np.pi**2, abs=1e-11)
    for cell in range(12):
        expected = gnomonic_volume(points[cell], theirs.vertices[theirs.regions[cell]])
        assert volumes[cell] == pytest.approx(expected, abs=1e-13)


def test_large_cells_hold_their_share_of_random_points():
    points = directions(12, 4) * 0.1 + [1, 0, 0, 0]
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    shares = np.bincount((directions(400_000, 4, 1) @ points.T).argmax(1), minlength=12) / 400_000
    volumes = SphericalVoronoi(points).calculate_areas()
    assert np.allclose(volumes / (2 * np.pi**2), shares, rtol=0, atol=2e-3)


def test_a_grid_of_euler_angles_with_its_near_repeats():
    steps = np.linspace(0, 2 * np.pi, 9)
    angles = list(itertools.product(steps, steps[:5], steps))
    rotations = scipy.spatial.transform.Rotation.from_euler("ZYZ", angles).as_quat()
    firsts = SphericalDelaunay(rotations, antipodal=True).representatives[: len(rotations)]
    distinct = rotations[firsts == np.arange(len(rotations))]
    volumes = SphericalVoronoi(distinct, antipodal=True).calculate_areas()
    # Rotations that differ only by rounding share the cell that one of them would have.
    groups = (np.abs(distinct @ distinct.T) > 1 - 1e-9).argmax(1)
    kept = np.unique(groups)
    assert len(kept) == 8 * 3 * 8 + 2 * 8 < len(distinct)
    expected = SphericalVoronoi(distinct[kept], antipodal=True).calculate_areas()
    assert np.allclose(np.bincount(groups, volumes)[kept], expected, rtol=0, atol=1e-11)


def test_opposite_quaternions_are_one_rotation():
    points = directions(50, 4)
    diagram = SphericalVoronoi(points * np.sign(points[:, :1]), antipodal=True)
    both = SphericalVoronoi(np.vstack([points, -points])).calculate_areas()
    assert np.allclose(diagram.calculate_areas(), 2 * both[:50]) and len(diagram.regions) == 50
    with pytest.raises(ValueError, match="row 50: Duplicate generators present: it repeats row 7"):
        SphericalVoronoi(np.vstack([points, -points[7]]), antipodal=True)
    with pytest.raises(ValueError, match="quaternions"):
        SphericalVoronoi(np.eye(3), antipodal=True)


def test_lengths_on_the_circle():
    angles = np.array([0, 1, 1.5, 4])
    diagram = SphericalVoronoi(2 * np.column_stack([np.cos(angles), np.sin(angles)]), 2)
    gaps = np.diff(angles, append=2 * np.pi)
    assert np.allclose(diagram.calculate_areas(), gaps + np.roll(gaps, 1), rtol=0, atol=1e-14)


def test_pickles():
    points = directions(20, 4)
    for sites in points, snap(points):
        for made in (kind(sites, antipodal=True) for kind in (SphericalDelaunay, SphericalVoronoi)):
            assert (pickle.loads(pickle.dumps(made)).simplices == made.simplices).all()


def test_refusals():
    with pytest.raises(ValueError, match="the limit is 50000000; see max_simplices"):
        SphericalDelaunay(directions(200_000, 8))
    with pytest.raises(ValueError, match="the limit is 100;"):
        SphericalVoronoi(directions(100, 4), max_simplices=100)
    with pytest.raises(ValueError, match="row 1"):
        SphericalDelaunay([[1, 0, 0, 0], [0, 0, 0, 0]])
    with pytest.raises(TypeError, match="span 5"):
        SphericalVoronoi(directions(20, 5)).calculate_areas()
    with pytest.raises(TypeError, match="three-dimensional"):
        SphericalVoronoi(directions(20, 4)).to_regions()


def test_the_manual():
    page = (Path(__file__).parents[2] / "docs" / "dimensions.md").read_text("utf-8")
    blocks = re.findall(r"^```python\n(.*?)^```", page, re.M | re.S)
    assert blocks
    exec("\n".join(blocks), {})
