"""Joins: the pairs of two arrays of geometries that meet, or are near."""

import math
import operator
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Floats, Indices
from ._crs import warn_of_datums
from ._geometries import Geometries
from ._jobs import QUICK_SIZE, run
from ._pickling import Picklable
from ._rules import DEFAULT_RULES, Rules, RulesOfTwo, rules_of_each
from ._surface import rows_and_distances, size_on, surface_of

# An index spares most pairs of vertices, so that so many count as one point.
PAIRS_A_POINT = 2000


def indexed(source: Geometries, workers: int, is_first: bool = False) -> _native.Index:
    rules = source.rules._native
    return run(lambda job: _native.Index(job, source.native, rules, is_first), workers, source.size)


class Index(Picklable):
    """Geometries that are repaired and indexed once, to stand for `b` in `query` and `nearest`.

    It never changes. It can be pickled, and asked from many threads at once.

    >>> ports = Index(["POINT (170 0)", "POINT (-179 0)"])
    >>> nearest("POINT (179 0)", ports)[0], len(ports)
    (array([1]), 2)
    """

    _index: _native.Index

    def __init__(
        self, geometries: object, *, rules: Rules = DEFAULT_RULES, workers: int = 1
    ) -> None:
        self._index = indexed(Geometries("b", geometries, rules), workers)

    def __len__(self) -> int:
        return len(self._index)

    def __repr__(self) -> str:
        return f"<Index: {len(self)} geometries>"

    def _state(self) -> tuple[object, ...]:
        return (self._index.to_bytes(),)

    @classmethod
    def _from_state(cls, *state: Any) -> Self:
        index = cls.__new__(cls)
        index._index = run(lambda job: _native.Index.from_bytes(job, *state))
        return index


def index_of(geometries: object, rules: Rules, workers: int) -> _native.Index:
    if isinstance(geometries, Index):
        return geometries._index
    return Index(geometries, rules=rules, workers=workers)._index


def cheaper_join(
    sides: tuple[Geometries, Geometries], workers: int
) -> tuple[Geometries, Any, _native.Index]:
    """The side to look up, its native rows, and an index of the other side."""
    is_first = _native.indexes_first((len(sides[0]), len(sides[1])))
    held, asked = sides if is_first else sides[::-1]
    index = indexed(held, workers, is_first)
    if index.is_loose():
        return held, index, indexed(asked, workers, not is_first)
    return asked, asked.native, index


def size_of_join(size: int, index: _native.Index) -> int:
    """An index of a few geometries may still have very many vertices."""
    if len(index) >= QUICK_SIZE:
        return QUICK_SIZE
    return size + max(len(index), size * index.vertex_count() // PAIRS_A_POINT)


def query(
    a: object,
    b: object,
    predicate: str = "intersects",
    distance: ArrayLike | None = None,
    *,
    ellipsoid: Any = "sphere",
    rules: RulesOfTwo = DEFAULT_RULES,
    workers: int = 1,
) -> tuple[Indices, Indices]:
    """The rows in `a` and in `b` of all pairs of which a predicate holds, in order.

    The predicates are shapely's: "intersects", "covers", "covered_by", "contains",
    "contains_properly", "within", "touches", "crosses", "overlaps", "equals", and "dwithin" with a
    `distance` in metres, which may differ for each of `a`. A single `a` may have many distances,
    whose rows then stand for its own. An empty geometry is in no pair. `b` may be an `Index`.

    >>> ships = ["POINT (179.9 0)", "POINT (0 0)", "POINT (-179.9 0.1)"]
    >>> query(ships, ["LINESTRING (180 -5, 180 5)"], "dwithin", 50_000)
    (array([0, 2]), array([0, 0]))
    """
    _native.check_join(predicate, distance is not None)
    own, other = rules_of_each(rules)
    source, surface = Geometries("a", a, own), surface_of(ellipsoid)
    warn_of_datums(a, b)
    count, distances = len(source), None
    if distance is not None:
        count, distances = rows_and_distances(count, distance)
    if isinstance(b, Index) or (distances is not None and len(distances) != 1):
        rows, index = source.native, index_of(b, other, workers)
        size = source.size * (count if len(source) == 1 else 1)
    else:
        source, rows, index = cheaper_join((source, Geometries("b", b, other)), workers)
        count, size = len(source), source.size

    def pairs(job: _native.Job) -> tuple[Indices, Indices]:
        if distances is None:
            return index.query(job, rows, source.rules._native, predicate)
        within = index.within if count == len(source) else index.within_each
        return within(job, rows, source.rules._native, surface, distances)

    size = size_of_join(size, index)
    return run(pairs, workers, size if distance is None else size_on(ellipsoid, size, count))


def nearest_pairs(
    source: Geometries,
    b: object,
    limits: tuple[int, float],
    ties: bool | None,
    ellipsoid: Any,
    rules: RulesOfTwo,
    workers: int,
) -> tuple[Indices, Indices, Floats]:
    """Each row with up to so many nearest of `b` within so many metres, and their distances.

    Unless `ties` is `None`, all that are as near as the last come too. It then says whether a
    geometry that equals the row's own is skipped.
    """
    surface, index = surface_of(ellipsoid), index_of(b, rules_of_each(rules)[1], workers)
    own = source.rules._native
    found, rows = run(
        lambda job: index.nearest(job, source.native, own, surface, limits, ties),
        workers,
        size_on(ellipsoid, size_of_join(source.size, index), len(source)),
    )
    return *rows, found


def nearest(
    a: object,
    b: object,
    *,
    k: int | None = None,
    max_distance: float | None = None,
    ellipsoid: Any = "sphere",
    rules: RulesOfTwo = DEFAULT_RULES,
    workers: int = 1,
) -> tuple[Indices, Floats]:
    """For each of `a`, the row of the nearest in `b`, and its distance in metres.

    With `k`, both arrays have a column for each of the k nearest. Those within a micrometre of the
    least are equally near, and the lowest row comes first. Where there is none within
    `max_distance`, as for an empty geometry, the row is -1 and the distance NaN. `b` may be an `Index`.

    >>> rows, metres = nearest(["POINT (0 1)"], ["POINT (0 9)", "LINESTRING (-1 0, 1 0)"], k=2)
    >>> rows, metres.round(-3)
    (array([[1, 0]]), array([[111000., 890000.]]))
    """
    count = 1 if k is None else operator.index(k)
    if count < 1:
        raise ValueError(f"k must be at least 1, not {k}")
    source = Geometries("a", a, rules_of_each(rules)[0])
    warn_of_datums(a, b)
    limits = (count, math.inf if max_distance is None else float(max_distance))
    rows, others, found = nearest_pairs(source, b, limits, None, ellipsoid, rules, workers)
    ranks = np.arange(len(rows)) - np.searchsorted(rows, rows) if count > 1 else 0
    neighbours = np.full((len(source), count), -1, np.int64)
    distances = np.full(neighbours.shape, np.nan)
    neighbours[rows, ranks], distances[rows, ranks] = others, found
    return (neighbours[:, 0], distances[:, 0]) if k is None else (neighbours, distances)
