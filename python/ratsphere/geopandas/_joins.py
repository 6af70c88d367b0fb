"""Tables from pairs of rows, with the columns that geopandas gives its joins."""

from typing import Any

import geopandas
import numpy as np
import pandas as pd

from .._arrays import Floats, Indices


def taken(frame: Any, rows: Indices) -> Any:
    """These rows of a frame that counts from 0, where -1 gives missing values."""
    picked = frame.reindex(rows) if (rows < 0).any() else frame.take(rows)
    return picked.reset_index(drop=True)


def with_index_columns(frame: Any, suffix: str) -> Any:
    names = frame.index.names
    bare = (
        [f"index_{suffix}"]
        if len(names) == 1
        else [f"index_{suffix}{n}" for n in range(len(names))]
    )
    labels = [unnamed if name is None else name for name, unnamed in zip(names, bare, strict=True)]
    for label in set(labels) & set(frame.columns):
        raise ValueError(f"{label!r} cannot be a column name in the frames being joined")
    return pd.DataFrame(frame).rename_axis(labels).reset_index()


def joined(
    frames: tuple[Any, Any],
    pairs: tuple[Indices, Indices],
    how: str,
    suffixes: tuple[str, str],
    extra: dict[str, Floats],
) -> Any:
    """`extra` has more columns, with a value for each pair."""
    if how not in ("left", "right", "inner"):
        raise ValueError(f"how must be 'left', 'right' or 'inner', not {how!r}")
    main = int(how == "right")
    rows, numbers = list(pairs), np.arange(len(pairs[0]))
    if how != "inner":
        alone = np.flatnonzero(np.bincount(rows[main], minlength=len(frames[main])) == 0)
        none = np.full(len(alone), -1)
        order = np.argsort(np.concatenate([rows[main], alone]), kind="stable")
        rows = [
            np.concatenate([rows[side], alone if side == main else none])[order] for side in (0, 1)
        ]
        numbers = np.concatenate([numbers, none])[order]

    geometry, levels = frames[main].geometry.name, frames[main].index.nlevels
    tables = [with_index_columns(*each) for each in zip(frames, suffixes, strict=True)]
    tables[1 - main] = tables[1 - main].drop(columns=frames[1 - main].geometry.name)
    shared = set(tables[0].columns) & set(tables[1].columns)
    if shared and not any(suffixes):
        raise ValueError(f"columns overlap but no suffix specified: {sorted(map(str, shared))}")
    for side, suffix in enumerate(suffixes):
        names = {
            name: f"{name}_{suffix}"
            for name in shared
            if suffix and (side, name) != (main, geometry)
        }
        tables[side] = taken(tables[side].rename(columns=names), rows[side])
    labels = list(tables[main].columns[:levels])
    table = pd.concat(tables, axis=1).set_index(labels)
    own_names = frames[main].index.names
    table.index.names = [name and label for name, label in zip(own_names, labels, strict=True)]
    for name, values in extra.items():
        table[name] = np.append(values, np.nan)[numbers]
    return geopandas.GeoDataFrame(table, geometry=geometry)


def with_equal_attributes(
    frames: tuple[Any, Any], pairs: tuple[Indices, Indices], names: list[str]
) -> tuple[Indices, Indices]:
    for name in names:
        if any(name not in frame or name == frame.geometry.name for frame in frames):
            raise ValueError(f"on_attribute names {name!r}, which is no attribute of both frames")
        first, second = (frame[name].iloc[rows] for frame, rows in zip(frames, pairs, strict=True))
        are_equal = first.reset_index(drop=True).eq(second.reset_index(drop=True))
        kept = are_equal.to_numpy(bool, na_value=False)
        pairs = pairs[0][kept], pairs[1][kept]
    return pairs
