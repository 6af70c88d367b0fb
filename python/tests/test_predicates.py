import numpy as np
import pytest
from support import unit_vectors

from ratsphere import Points, compare_distances, in_circle, meet, orientation, snap


def volume(a, b, c):
    return sum(a[:, i] * (b[:, i - 2] * c[:, i - 1] - b[:, i - 1] * c[:, i - 2]) for i in range(3))


@pytest.mark.parametrize("precisions", [[31] * 4, [31, 60, 31, 40], [31, 60, 100, 31]])
def test_signs_agree_with_fractions(precisions):
    # So close that doubles cannot tell, and at 31 bits often equal.
    near = [[1, 2, 3] + 3e-9 * unit_vectors(200, seed) for seed in range(4)]
    points = [snap(each, precision=e) for each, e in zip(near, precisions, strict=True)]
    a, b, c, d = (each.to_fractions() for each in points)
    assert (orientation(*points[:3]) == np.sign(volume(a, b, c))).all()
    assert (in_circle(*points, workers=2) == np.sign(volume(b - a, c - a, d - a))).all()
    longer = ((a - b) ** 2 - (c - d) ** 2).sum(axis=1)
    assert (compare_distances(*points) == np.sign(longer)).all()
    assert {-1, 1} <= set(in_circle(*points))


def test_overlapping_and_opposite_arcs():
    assert meet(*snap(lat=0, lon=[0, 20, 10, 30])).tolist() == ["overlap"]
    with pytest.raises(ValueError, match="row 1:"):
        meet(snap([1, 0, 0]), snap([[0, 1, 0], [-1, 0, 0]]), *snap(lat=5, lon=[1, 2]))


def test_arguments():
    one, none = Points([[1, 0, 0]], [1]), snap([])
    assert orientation(one, one, none).shape == (0,)
    with pytest.raises(ValueError, match="row 2 is missing"):
        orientation(one, one[[0, 0]], one[[0, 0, 0]])
    with pytest.raises(ValueError, match="2 coordinates"):
        orientation(one, one, snap([1, 0]))
    with pytest.raises(TypeError, match="snap"):
        orientation(one, one, [[0, 1, 0]])
