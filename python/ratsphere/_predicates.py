"""Exact predicates on arrays of points. An argument of one point stands for all rows."""

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import common_length, row_error
from ._jobs import run
from ._points import Points

MEETINGS = np.array(["apart", "cross", "touch", "overlap"])


def decide(predicate: str, workers: int, **operands: Points) -> NDArray[np.int8]:
    for name, points in operands.items():
        if not isinstance(points, Points):
            raise TypeError(f"{name} must be exact Points; make them with snap()")
        if points.dimension != 3:
            raise row_error(name, 0, f"it has {points.dimension} coordinates, not 3")
    count = common_length({name: len(points) for name, points in operands.items()})
    limbs = [points._limbs for points in operands.values()]
    size = max(each.size for each in limbs)
    return run(lambda job: _native.predicate(job, predicate, limbs, count), workers, size)


def orientation(a: Points, b: Points, c: Points, *, workers: int = 1) -> NDArray[np.int8]:
    """1 where a, b and c turn counter-clockwise from outside, -1 where clockwise, and otherwise 0.

    >>> from ratsphere import snap
    >>> orientation(snap(lat=0, lon=0), snap(lat=0, lon=9), snap(lat=[1, 0, -1], lon=5))
    array([ 1,  0, -1], dtype=int8)
    """
    return decide("orientation", workers, a=a, b=b, c=c)


def in_circle(a: Points, b: Points, c: Points, d: Points, *, workers: int = 1) -> NDArray[np.int8]:
    """1 where d is to the left of the circle from a through b to c, -1 to its right, 0 on it.

    >>> from ratsphere import snap
    >>> in_circle(*snap(lat=0, lon=[0, 120, 240]), snap(lat=[1, 0, -1], lon=5))
    array([ 1,  0, -1], dtype=int8)
    """
    return decide("in_circle", workers, a=a, b=b, c=c, d=d)


def compare_distances(
    a: Points, b: Points, c: Points, d: Points, *, workers: int = 1
) -> NDArray[np.int8]:
    """The sign of the distance from a to b, less the distance from c to d.

    >>> from ratsphere import snap
    >>> pole = snap(lat=90, lon=0)
    >>> compare_distances(pole, snap(lat=[1, 0, -1], lon=5), pole, snap(lat=0, lon=77))
    array([-1,  0,  1], dtype=int8)
    """
    return decide("compare_distances", workers, a=a, b=b, c=c, d=d)


def meet(a: Points, b: Points, c: Points, d: Points, *, workers: int = 1) -> NDArray[np.str_]:
    """How the arc from a to b meets that from c to d: "apart", "cross", "touch" or "overlap".

    Arcs touch if they share one point that is an end of either.

    >>> from ratsphere import snap
    >>> meet(*snap(lat=0, lon=[0, 9]), snap(lat=[1, 0, -1], lon=5), snap(lat=9, lon=5)).tolist()
    ['apart', 'touch', 'cross']
    """
    return MEETINGS[decide("meet", workers, a=a, b=b, c=c, d=d)]
