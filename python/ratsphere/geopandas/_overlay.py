"""The five overlays of two tables, with the columns that geopandas gives them."""

from typing import Any

import geopandas
import numpy as np
import pandas as pd
import shapely

import ratsphere

from ._joins import taken

# Whether it has the pieces, the rest of the first table, and the rest of the second.
PARTS = {
    "intersection": (True, False, False),
    "union": (True, True, True),
    "identity": (True, True, False),
    "symmetric_difference": (False, True, True),
    "difference": (False, True, False),
}


def parts_of(how: str) -> tuple[bool, bool, bool]:
    if how not in PARTS:
        raise ValueError(f"how must be one of {', '.join(PARTS)}, not {how!r}")
    return PARTS[how]


def rests(a: Any, b: Any, options: dict[str, Any]) -> tuple[Any, Any]:
    """The rows of `a` that are not all in `b`, and what is left of them."""
    dimensions = shapely.get_dimensions(b)
    if (dimensions[dimensions >= 0] == 2).all():
        left = ratsphere.clip(a, b, outside=True, **options)
    else:
        left = ratsphere.difference(a, ratsphere.Shape(b, rules=options["rules"]), **options)
    rows = np.flatnonzero(~shapely.is_empty(left))
    return rows, left[rows]


def overlay(
    frames: tuple[Any, Any],
    how: str,
    parts: tuple[bool, ...],
    keeps_type: bool,
    options: dict[str, Any],
) -> Any:
    """`how` decides on the columns, and `parts` on the rows."""
    a, b = (np.asarray(frame.geometry.values) for frame in frames)
    found: list[tuple[Any, Any, Any]] = []
    if parts[0]:
        found.append(ratsphere.pieces(a, b, **options))
    if parts[1]:
        rows, left = rests(a, b, options)
        found.append((rows, np.full(len(rows), -1), left))
    if parts[2]:
        rows, left = rests(b, a, options)
        found.append((np.full(len(rows), -1), rows, left))
    first, second, shapes = map(np.concatenate, zip(*found, strict=True))
    if keeps_type and len(a):
        own = np.append(shapely.get_dimensions(a), shapely.get_dimensions(a).max())
        kept = shapely.get_dimensions(shapes) == own[first]
        first, second, shapes = first[kept], second[kept], shapes[kept]
    series = geopandas.GeoSeries(shapes, crs=frames[0].crs)
    if how == "difference":
        frame = frames[0].take(first).reset_index(drop=True)
        frame[frame.geometry.name] = series
        return frame

    tables = [pd.DataFrame(each.drop(columns=each.geometry.name)) for each in frames]
    shared = set(tables[0].columns) & set(tables[1].columns)
    for side, rows in enumerate((first, second)):
        names = {name: f"{name}_{side + 1}" for name in shared}
        tables[side] = taken(tables[side].rename(columns=names).reset_index(drop=True), rows)
    return geopandas.GeoDataFrame(pd.concat(tables, axis=1), geometry=series)
