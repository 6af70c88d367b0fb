import numpy as np
import pytest
from scipy.spatial import ConvexHull, cKDTree
from support import unit_vectors, vectors_of

from ratsphere import Triangulation, snap

SITES, QUERIES = unit_vectors(300), unit_vectors(600, seed=2)


@pytest.fixture(scope="module", params=[31, 60, 80])
def mesh(request):
    return Triangulation(SITES, precision=request.param)


def opposites(simplices, neighbors):
    """The triangle opposite each corner of each triangle, whatever the numbering."""
    return {
        (frozenset(face), corner): frozenset(simplices[other])
        for face, across in zip(simplices, neighbors, strict=True)
        for corner, other in zip(face, across, strict=True)
    }


def test_simplices_and_neighbors_are_scipys(mesh):
    hull = ConvexHull(SITES)
    assert opposites(mesh.simplices, mesh.neighbors) == opposites(hull.simplices, hull.neighbors)
    assert (np.linalg.det(SITES[mesh.simplices]) > 0).all()
    assert np.allclose(mesh.points, SITES) and len(mesh.edges) == 3 * len(SITES) - 6


def test_nearest_is_scipys(mesh):
    assert (mesh.nearest(QUERIES, workers=2) == cKDTree(SITES).query(QUERIES)[1]).all()
    assert (mesh.nearest(snap(SITES, precision=20)) == np.arange(len(SITES))).all()


def test_linear_weights_are_barycentric(mesh):
    corners = mesh.simplices[mesh.find_simplex(QUERIES)]
    shares = np.linalg.solve(SITES[corners].transpose(0, 2, 1), QUERIES[:, :, None])[:, :, 0]
    assert (shares > 0).all()
    weights = np.take_along_axis(mesh.weights(QUERIES).toarray(), corners, axis=1)
    assert np.allclose(weights, shares / shares.sum(axis=1, keepdims=True), rtol=0, atol=1e-6)


@pytest.mark.parametrize(
    "method, error", [("nearest", 0.4), ("linear", 0.1), ("natural", 0.1), ("cubic", 0.005)]
)
def test_interpolation(mesh, method, error):
    values = mesh.interpolate(SITES[:, 2], QUERIES, method=method)
    assert np.abs(values - QUERIES[:, 2]).max() < error
    assert np.allclose(mesh.weights(QUERIES, method=method) @ SITES[:, 2], values)


def test_a_vertex_or_an_edge_is_in_a_simplex(mesh):
    corners = mesh.simplices[mesh.find_simplex(mesh.points)]
    assert (corners == np.arange(len(SITES))[:, None]).any(axis=1).all()
    octant = Triangulation(np.eye(3))
    assert octant.find_simplex([[3, 4, 0], [0, 0, 1], [0, 0, -1]]).tolist() == [0, 0, -1]
    assert octant.neighbors.tolist() == [[-1, -1, -1]]


def test_repeats_and_crossings():
    lat, lon = [0, 0, 0, -1, 1], [-1, -1, 1, 0, 0]
    mesh = Triangulation(lat=lat, lon=lon, constraints=[[2, 1], [3, 4]])
    assert mesh.vertex_of.tolist() == [0, 0, 1, 2, 3]
    assert [mesh.chain(0).tolist(), mesh.chain(1).tolist()] == [[1, 4, 0], [2, 4, 3]]
    assert sorted(mesh.constrained_edges.tolist()) == [[0, 4], [1, 4], [2, 4], [3, 4]]
    assert mesh.points[4] == snap([1, 0, 0])


@pytest.mark.parametrize("count", [0, 1, 2, 3])
def test_no_faces(count):
    mesh = Triangulation(lat=0, lon=10 * np.arange(count))
    assert mesh.simplices.shape == mesh.neighbors.shape == (0, 3) and len(mesh.points) == count
    assert mesh.find_simplex(lat=0, lon=0).tolist() == [-1]
    assert mesh.nearest(lat=0, lon=90).tolist() == [count - 1]
    assert np.isnan(mesh.interpolate(np.ones(count), lat=5, lon=0)).all()
    assert mesh.weights([]).shape == (0, count)
    assert mesh._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    "second", [[0, 4], [-1, 0], [0, 3], [0.5, 1], [np.nan, 1], [2**70, 1], [1]]
)
def test_a_bad_constraint_is_named(second):
    with pytest.raises(ValueError, match="constraints, row 1:"):
        Triangulation([*np.eye(3), [-1, 0, 0]], constraints=[[0, 1], second])


def test_bad_queries():
    mesh = Triangulation(np.eye(3))
    with pytest.raises(ValueError, match="values, row 1:"):
        mesh.interpolate([0, np.inf, 0], lat=0, lon=0)
    with pytest.raises(ValueError, match="a value for each vertex"):
        mesh.interpolate([0, 0], lat=0, lon=0)
    with pytest.raises(ValueError, match="method"):
        mesh.weights(lat=0, lon=0, method="quintic")
    with pytest.raises(ValueError, match="row 0: it has 2 coordinates"):
        mesh.nearest([[48, 9]])
    with pytest.raises(ValueError, match="row 0: .* too long"):
        mesh.nearest(snap([1, 2, 3], precision=60))


def test_a_repeated_point_takes_the_mean_of_its_rows():
    mesh = Triangulation(np.eye(3)[[0, 1, 0, 2]])
    assert mesh.interpolate([1, 5, 3, 7], np.eye(3)).tolist() == [2, 5, 7]
    assert mesh.interpolate([1, 5, np.nan, 7], np.eye(3)).tolist() == [1, 5, 7]
    assert (mesh.weights(np.eye(3)) @ [1, 5, 3, 7]).tolist() == [2, 5, 7]
    assert mesh.weights(np.eye(3), columns="vertices").shape == (3, 3)


def harmonic(vectors):
    x, y, z = np.moveaxis(vectors, -1, 0)
    return z * (x * x - y * y)


def test_cubic_errors_and_gradients():
    sites = unit_vectors(10_000)
    mesh, (x, y, z) = Triangulation(sites), sites.T
    errors = mesh.interpolate(harmonic(sites), QUERIES, method="cubic") - harmonic(QUERIES)
    assert np.sqrt(np.mean(errors**2)) < 5e-6
    gradients = np.column_stack([2 * x * z, -2 * y * z, x * x - y * y])
    gradients -= sites * (gradients * sites).sum(axis=1, keepdims=True)
    assert np.sqrt(np.mean((mesh.gradients(harmonic(sites)) - gradients) ** 2)) < 2e-4


@pytest.mark.parametrize("method, is_smooth", [("linear", False), ("cubic", True)])
def test_only_the_cubic_has_no_kink_at_an_edge(method, is_smooth):
    mesh, values = Triangulation(SITES, precision=60), np.random.default_rng(1).random(300)
    a, b = SITES[mesh.edges.T]
    steps = np.multiply.outer([-1e-7, 0, 1e-7], np.cross(a, b))
    before, on, after = mesh.interpolate(values, a + 2 * b + steps, method=method)
    assert (np.abs(before - 2 * on + after).max() < 1e-3 * np.abs(after - on).max()) == is_smooth
    assert np.allclose(mesh.interpolate(values, SITES, method=method), values)


@pytest.mark.parametrize(
    "lat, lon",
    [
        np.meshgrid(np.arange(-90, 91, 5), np.arange(0, 361, 5)),
        np.meshgrid(np.arange(20) * 1e-5, np.arange(20) * 1e-5),
        np.meshgrid([0, 1e-7, 3, 6], np.arange(30)),
        (np.zeros(30), np.arange(30)),
        (np.append(np.full(72, 87), 90), np.arange(73) * 5),
    ],
)
def test_cubic_on_repeated_collinear_and_cocircular_stations(lat, lon):
    def field(vectors):
        return vectors @ [2, 3, 6] / 7

    sites = vectors_of(lat, lon).reshape(-1, 3)
    mesh = Triangulation(lat=np.ravel(lat), lon=np.ravel(lon), precision=50)
    corners = mesh.points.to_floats()[mesh.simplices if len(mesh.simplices) else mesh.edges]
    queries = corners.sum(axis=1) / np.linalg.norm(corners.sum(axis=1), axis=1, keepdims=True)
    linear, cubic = (
        np.abs(mesh.interpolate(field(sites), queries, method=method) - field(queries))
        for method in ("linear", "cubic")
    )
    # Stations on one circle do not show the curvature across it, so the cubic can gain nothing.
    is_inside = ~np.isnan(linear)
    assert is_inside.mean() > 0.9 and cubic[is_inside].max() < 2 * linear[is_inside].max() + 1e-13


@pytest.mark.parametrize("method", ["nearest", "linear", "natural", "cubic"])
def test_series_with_gaps_at_queries_of_any_shape(method):
    values = np.random.default_rng(1).random((300, 4))
    values[:50, 1] = values[::3, 2] = values[:, 3] = np.nan
    lat, lon = np.linspace(-80, 80, 5)[:, np.newaxis], np.linspace(0, 300, 7)
    mesh, values = Triangulation(SITES), values[:, [0, 1, 2, 3, 1]]
    results = mesh.interpolate(values, lat=lat, lon=lon, method=method)
    assert results.shape == (5, 7, 5) and np.isnan(results[..., 3]).all()
    queries = vectors_of(lat, lon)
    for time in 0, 1, 2, 4:
        has_value = ~np.isnan(values[:, time])
        alone = Triangulation(SITES[has_value])
        expected = alone.interpolate(values[has_value, time], queries.reshape(-1, 3), method=method)
        assert np.allclose(results[..., time].ravel(), expected)
    masked = np.ma.masked_invalid(values[:, 1])
    assert np.allclose(mesh.interpolate(masked, queries, method=method), results[..., 1])
    assert (np.isnan(mesh.gradients(values)).all(axis=2) == np.isnan(values)).all()
