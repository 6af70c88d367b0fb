import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from support import unit_vectors, vectors_of

from ratsphere import Points, snap


def fixed_point_snap(vector, e):
    """The definition, in integers. The norm has 400 more bits than any rounding here needs."""
    x, q = [Fraction(value) for value in vector], 2**e
    scale = 2 ** (e + 400)
    norm = Fraction(math.isqrt(int(sum(value**2 for value in x) * scale**2)), scale)
    k = max(range(len(x)), key=lambda i: abs(x[i]))
    p = [0 if i == k else round(q * x[i] / (norm + abs(x[k]))) for i in range(len(x))]
    s = sum(value**2 for value in p)
    height = (q * q - s) * (1 if x[k] > 0 else -1)
    return [Fraction(height if i == k else 2 * p[i] * q, q * q + s) for i in range(len(x))]


@pytest.mark.parametrize("dimension", [2, 3, 7])
@pytest.mark.parametrize("e", [4, 31, 32, 63, 64, 200])
def test_fixed_point_follows_its_definition(dimension, e):
    vectors = unit_vectors(20, dimension=dimension) * 7
    points = snap(vectors, precision=e)
    expected = [fixed_point_snap(vector, e) for vector in vectors]
    assert points.to_fractions().tolist() == expected
    assert points.to_floats().tolist() == [[float(x) for x in row] for row in expected]
    assert points.numerators.dtype == points.denominators.dtype == (np.int64 if e <= 31 else object)
    assert Points(points.numerators, points.denominators) == points


@pytest.mark.parametrize("strategy", ["fx", "cf", "jp", "lll", "search", "smallest", "auto"])
def test_each_strategy_is_on_the_sphere_and_in_reach(strategy):
    vectors = unit_vectors(10)
    points = snap(vectors, precision=12, strategy=strategy)
    assert ((points.to_fractions() ** 2).sum(axis=1) == 1).all()
    assert np.linalg.norm(points.to_floats() - vectors, axis=1).max() <= 2**0.5 * 2**-12
    least = snap(vectors, precision=12, strategy="smallest").denominators
    assert (least <= points.denominators).all()


def test_epsilon_and_max_bits():
    vectors = unit_vectors(10)
    assert snap(vectors, epsilon=1.5 * 2**-20) == snap(vectors, precision=20)
    assert 2**7 < snap(vectors, max_bits=10).denominators.max() < 2**10
    assert snap(vectors, precision=40, strategy="smallest").denominators.dtype == np.int64


@pytest.mark.parametrize("e", [31, 50, 90])
def test_degrees(e):
    rng = np.random.default_rng(2)
    lat, lon = rng.uniform(-80, 80, 1100), rng.uniform(-179, 179, 1100)
    points = snap(lat=lat, lon=lon, precision=e)
    assert np.abs(np.asarray(points) - vectors_of(lat, lon)).max() < 1.5 * 2.0**-e + 1e-15
    assert np.allclose([points.lat, points.lon], [lat, lon], rtol=0, atol=1e-6)
    assert snap(lat=lat, lon=lon, precision=e, workers=3) == points


@pytest.mark.parametrize("dtype", [*"bBhHiIlLqQefdg", ">f8", object, "Int64", "Float32"])
def test_any_dtype(dtype):
    lat = pd.Series([1, 50, 90], dtype=dtype) if str(dtype)[0] in "IF" else [1, 50, 90]
    lat = lat if isinstance(lat, pd.Series) else np.array(lat, dtype)
    assert snap(lat=lat, lon=7) == snap(lat=[1.0, 50.0, 90.0], lon=[7.0] * 3)


def test_any_layout():
    vectors = unit_vectors(9)
    read_only = vectors.copy()
    read_only.flags.writeable = False
    unaligned = np.frombuffer(b"\0" + vectors.tobytes(), offset=1).reshape(-1, 3)
    strided = np.repeat(vectors, 2, axis=0)[::2]
    forms = [read_only, unaligned, strided, np.asfortranarray(vectors), vectors.tolist()]
    for form in [*forms, pd.DataFrame(vectors), np.ma.array(vectors), memoryview(vectors)]:
        assert snap(form) == snap(vectors)


@pytest.mark.parametrize(
    "vector",
    [
        np.array([2**62 + 1, 2**62 - 1, 3]),
        np.array([2**64 - 1, 2**63 + 1, 3], np.uint64),
        [2**60 + 1, 2.0**59, 0.5],
        [10**40 + 1, 10**40, 1],
        [Fraction(1, 3), Decimal("0.1"), 1],
    ],
)
def test_no_number_is_rounded(vector):
    exact = vector.tolist() if isinstance(vector, np.ndarray) else vector
    assert snap([vector], precision=150).to_fractions().tolist() == [fixed_point_snap(exact, 150)]


def test_no_column_of_a_frame_is_rounded():
    frame = pd.DataFrame({"x": [2**60 + 1], "y": [2.0**59]})
    expected = fixed_point_snap([2**60 + 1, 2**59], 150)
    assert snap(frame, precision=150).to_fractions().tolist() == [expected]


def test_decimal_degrees_are_exact():
    tenth = snap(lat=[Decimal("0.1")], lon=0, precision=90)
    assert tenth == snap(lat=[Fraction(1, 10)], lon=0, precision=90)
    assert tenth != snap(lat=0.1, lon=0, precision=90)


def test_empty_input():
    for points in snap([]), snap(lat=[], lon=[]), snap(lat=[], lon=3, precision=99), Points([], []):
        assert points.numerators.shape == points.to_floats().shape == (0, 3)
        assert points.to_fractions().size == points.lat.size == 0
    assert snap(np.empty((0, 5))).dimension == 5


@pytest.mark.parametrize(
    "arguments",
    [
        dict(lat=[0, np.nan], lon=0),
        dict(lat=[0, 91], lon=0),
        dict(lat=0, lon=[0, np.inf], precision=99),
        dict(lat=[0, None], lon=0),
        dict(lat=[0, "1"], lon=0),
        dict(lat=[0, np.ma.masked], lon=0),
        dict(lat=[0, Decimal("1e-999999999")], lon=0),
        dict(lat=np.ma.array([0, 1], mask=[0, 1]), lon=0),
        dict(lat=pd.Series([0, None], dtype="Int64"), lon=0),
        dict(vectors=[[1, 0, 0], [0, 0, 0]]),
        dict(vectors=[[1, 0, 0], [0, 1]]),
        dict(vectors=[[1, 0], [np.nan, 1]], strategy="smallest"),
    ],
)
def test_a_bad_row_is_named(arguments):
    with pytest.raises(ValueError, match="row 1:"):
        snap(**arguments)


def test_the_first_bad_row_is_named_on_any_threads():
    lat = np.zeros(9000)
    lat[[3000, 3100, 8000]] = np.nan
    with pytest.raises(ValueError, match="row 3000:"):
        snap(lat=lat, lon=0, workers=4)


@pytest.mark.parametrize(
    "arguments",
    [
        dict(vectors=np.ones((2, 2, 3))),
        dict(vectors=np.ones((2, 1))),
        dict(vectors=5),
        dict(vectors=np.ones((2, 3), complex)),
        dict(lat=[1, 2, 3], lon=[1, 2]),
        dict(lat=np.ones((2, 2)), lon=0),
        dict(lat=0, lon=0, precision=-1),
        dict(lat=0, lon=0, epsilon=0),
        dict(lat=0, lon=0, strategy="best"),
        dict(lat=0, lon=0, max_bits=9, strategy="fx"),
        dict(lat=0, lon=0, workers=0),
        dict(vectors=[[1, 2]], strategy="jp"),
    ],
)
def test_bad_arguments(arguments):
    with pytest.raises(ValueError):
        snap(**arguments)


def test_degrees_need_their_keywords():
    for arguments in dict(), dict(lat=0), dict(vectors=[1, 0, 0], lat=0, lon=0):
        with pytest.raises(TypeError, match="lat= and lon="):
            snap(**arguments)


def test_points_are_checked_and_compared_by_value():
    with pytest.raises(ValueError, match="row 1:"):
        Points([[3, 4, 0], [3, 4, 1]], [5, 5])
    with pytest.raises(ValueError, match="row 0:"):
        Points([[-(2**63), 0, 0]], [-(2**63)])
    points = Points([[3, 4, 0], [0, -(10**30), 0]], [5, 10**30])
    assert points == Points([[6, 8, 0], [0, -1, 0]], [10, 1]) != points[::-1]
    assert points[[True, False]].numerators.dtype == np.int64
    assert [each.lon.round().tolist() for each in points] == [[53], [-90]]
    with pytest.raises(ValueError, match="read-only"):
        points[0].numerators[0, 0] = 1
