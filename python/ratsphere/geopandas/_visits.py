"""The altitudes and measures of lines, at the positions of their visits."""

from typing import Any

import numpy as np
import shapely

from .._arrays import Floats, Indices

COLLECTION = 7


def members_of(geometry: Any) -> list[Any]:
    if shapely.get_type_id(geometry) != COLLECTION:
        return [geometry]
    return [own for part in geometry.geoms for own in members_of(part)]


def with_points_last(lines: Any) -> Any:
    """Positions count through a collection's lines, and then through its points."""
    lines = lines.copy()
    for row in np.flatnonzero(shapely.get_type_id(lines) == COLLECTION):
        members = sorted(members_of(lines[row]), key=shapely.get_dimensions, reverse=True)
        lines[row] = shapely.GeometryCollection(members)
    return lines


def values_at(lines: Any, rows: Indices, positions: dict[str, Floats]) -> dict[str, Floats]:
    """Columns such as "start_z" and "end_m", if any line has those values. Others get NaN."""
    names = [own for own in "zm" if hasattr(shapely, f"has_{own}")]
    names = [own for own in names if getattr(shapely, f"has_{own}")(lines).any()]
    if not names:
        return {}
    wanted = {f"include_{name}": True for name in names}
    coordinates = shapely.get_coordinates(with_points_last(lines), **wanted)
    counts = shapely.get_num_coordinates(lines)
    firsts, columns = (np.cumsum(counts) - counts)[rows], {}
    for name, values in zip(names, coordinates.T[2:], strict=True):
        for label, position in positions.items():
            low, high = (values[firsts + end(position).astype(int)] for end in (np.floor, np.ceil))
            columns[f"{label}_{name}"] = low + position % 1 * (high - low)
    return columns
