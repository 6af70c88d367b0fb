"""Calls whose results tile an area. Neighbours have the same vertices, also as they are written."""

from typing import Any

import numpy as np

from . import _native
from ._arrays import Indices
from ._geometries import Geometries, Inputs
from ._jobs import run
from ._results import contained, decoded, rows_like
from ._rules import DEFAULT_RULES, Rules, RulesOfTwo, rules_of_each
from ._surface import surface_of


def self_overlay(
    layer: object, *, rules: Rules = DEFAULT_RULES, workers: int = 1
) -> tuple[Any, list[Indices]]:
    """The pieces that a layer's polygons cut each other into, and for each the rows that hold it.

    A piece is all that just the same rows hold, so it may have several polygons. Missing and empty
    rows hold nothing, and points and lines are refused.

    >>> halves = ["POLYGON ((0 0, 2 0, 1 2, 0 0))", "POLYGON ((1 0, 3 0, 2 2, 1 0))"]
    >>> self_overlay(halves)[1]
    [array([0]), array([0, 1]), array([1])]
    """
    source = Geometries("layer", layer, rules)
    pieces, rows, counts = run(
        lambda job: _native.self_overlay(job, source.native, rules._native, source.native_form),
        workers,
        source.size,
    )
    holders = np.split(rows, np.cumsum(counts))[:-1]
    return contained(source, decoded(source, pieces), is_aligned=False), holders


def overlap_counts(
    layer: object, *, rules: Rules = DEFAULT_RULES, workers: int = 1
) -> tuple[Any, Indices]:
    """For each number of rows that hold some area, all that just so many hold; and those numbers.

    The numbers rise from 1, and one that holds no area is left out. Rows are as for `self_overlay`,
    but are never listed, so thousands may lie on each other.

    >>> overlap_counts(["POLYGON ((0 0, 2 0, 0 2, 0 0))"] * 3)[1]
    array([3])
    """
    source = Geometries("layer", layer, rules)
    results, counts = run(
        lambda job: _native.overlap_counts(job, source.native, rules._native, source.native_form),
        workers,
        source.size,
    )
    return contained(source, decoded(source, results), is_aligned=False), counts


def coverage_clean(
    layer: object,
    gap_width: float = 0,
    *,
    ellipsoid: Any = "sphere",
    rules: Rules = DEFAULT_RULES,
    workers: int = 1,
) -> Any:
    """The layer's polygons with no overlaps, and with no gaps that are under so many metres wide.

    An overlap goes to that of its rows which has the longest border with it. A gap is a connected
    part of what no row holds, and goes to its longest neighbour if no disc of that width fits into
    it. So a slit that is open to the outside stays. A row that loses all, or is missing, comes out
    empty. Points and lines are refused.

    >>> coverage_clean(["POLYGON ((0 0, 2 0, 0 2, 0 0))"] * 2)[1]
    'POLYGON EMPTY'
    """
    source, surface = Geometries("layer", layer, rules), surface_of(ellipsoid)
    width, form = float(gap_width), source.native_form
    results = run(
        lambda job: _native.coverage_clean(job, source.native, rules._native, surface, width, form),
        workers,
    )
    return rows_like(source, results)


def voronoi_polygons(
    layer: object,
    mask: object = None,
    *,
    ellipsoid: Any = "sphere",
    tolerance: float | None = None,
    rules: RulesOfTwo = DEFAULT_RULES,
    workers: int = 1,
) -> Any:
    """For each point, line or polygon, the places that are nearer to it than to any other row.

    The cells tile the sphere, or the union of the polygons of `mask`. No place goes to a row that
    is further than the nearest by over `tolerance` metres. By default that is a ten thousandth of
    the layer's width, from 0.1 to 10. Single points on a sphere get their exact cells.

    What several polygons hold goes to the first, and so does the cell of equal points or edges. A
    row that is nowhere nearest, or is missing, comes out empty.

    >>> from ratsphere import area
    >>> cells = voronoi_polygons(["POINT (0 90)", "LINESTRING (0 0, 90 0, 180 0, -90 0, 0 0)"])
    >>> (area(cells) / (4 * np.pi)).round(3)
    array([0.146, 0.854])
    """
    surface, metres = surface_of(ellipsoid), None if tolerance is None else float(tolerance)
    if mask is None:
        source = Geometries("layer", layer, rules_of_each(rules)[0])
        operands, own = (source.native, None), source.rules._native
    else:
        both = Inputs(layer, mask, rules, ("layer", "mask"))
        source, operands, own = both.first, both.native, both.rules
    form = source.native_form
    results = run(
        lambda job: _native.voronoi_polygons(job, operands, own, surface, metres, form), workers
    )
    return rows_like(source, results)
