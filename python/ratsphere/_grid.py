"""Grids of cells, given by their corners."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Floats, finite_floats, read_only, refuse_rows
from ._pickling import Picklable, pack, unpack


def cell_corners(nodes: Floats) -> Floats:
    return np.stack([nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, 1:], nodes[1:, :-1]], axis=-1)


class Grid(Picklable):
    """Cells given by arrays of their corners in degrees. It stands for an array of geometries.

    ====================  ====================  ==============================================
    `lat`                 `lon`                 are
    ====================  ====================  ==============================================
    (ny + 1,)             (nx + 1,)             the parallels and meridians between the cells
    (ny + 1, nx + 1)      the same              the corners of a curvilinear grid
    (ny, nx, k)           the same              each cell's k corners in turn, which may repeat
    ====================  ====================  ==============================================

    Cells are numbered as `ravel` numbers a field of `shape` (ny, nx). An unstructured grid has
    ny = 1. Edges are arcs unless the `Rules` say "flat", which follows the parallels.

    >>> from ratsphere import area
    >>> grid = Grid(lat=[-90, 0, 90], lon=[0, 90, 180, 270, 360])
    >>> grid.shape, float(area(grid).sum().round(9))
    ((2, 4), 12.566370614)
    """

    def __init__(self, *, lat: ArrayLike, lon: ArrayLike) -> None:
        lat, lon = finite_floats("lat", lat), finite_floats("lon", lon)
        are_lines = lat.ndim == lon.ndim == 1
        if not (are_lines or (lat.ndim in (2, 3) and lat.shape == lon.shape)):
            raise ValueError(
                "lat and lon must have one axis each, or the same two or three, "
                f"not shapes {lat.shape} and {lon.shape}"
            )
        if lat.ndim == 3 and lat.shape[2] < 3:
            raise ValueError(f"a cell needs at least 3 corners, not {lat.shape[2]}")
        refuse_rows("lat", np.abs(lat) > 90, "a latitude is beyond ±90")
        if are_lines:
            # An arc would take the other way round. A jump such as from 350 to 0 is no such step.
            steps = np.diff(lon)
            is_monotonic = (steps >= 0).all() or (steps <= 0).all()
            is_wide = np.abs(steps) >= 180 if is_monotonic else np.abs(steps) == 180
            refuse_rows("lon", is_wide, "a cell must be less than 180° wide")
        self._lat, self._lon = read_only(lat.copy()), read_only(lon.copy())

    @property
    def shape(self) -> tuple[int, int]:
        """The number of rows and columns of cells."""
        if self._lat.ndim == 3:
            return self._lat.shape[0], self._lat.shape[1]
        return max(self._lat.shape[0] - 1, 0), max(self._lon.shape[-1] - 1, 0)

    def _corners(self, has_flat_edges: bool) -> Floats:
        """Latitude and longitude, of shape (cells, corners, 2)."""
        lat, lon = self._lat, self._lon
        if lat.ndim == 1:
            lat, lon = np.broadcast_to(lat[:, np.newaxis], (len(lat), 2)), np.tile(lon, (2, 1))
        if lat.ndim == 2:
            lat, lon = cell_corners(lat), cell_corners(lon)
        if has_flat_edges:
            # They go as they are written, so a cell's longitudes must not jump by a turn.
            lon = lon - 360 * np.round((lon - lon[:, :, :1]) / 360)
            cause = "a cell spans 180° or circles a pole, which needs edges='arc'"
            refuse_rows("lon", np.ptp(lon, axis=2) >= 180, cause)
        return np.stack(np.broadcast_arrays(lat, lon), axis=-1).reshape(-1, lat.shape[2], 2)

    def __repr__(self) -> str:
        return f"<Grid: {self.shape[0]} by {self.shape[1]} cells>"

    def _state(self) -> tuple[object, ...]:
        return pack(self._lat), pack(self._lon)

    @classmethod
    def _from_state(cls, *state: Any) -> Self:
        lat, lon = state
        return cls(lat=unpack(lat), lon=unpack(lon))
