"""One side of a regridding: its cells, and how fields on them are shaped and labelled."""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ._arrays import Floats, Indices
from ._grid import Grid
from ._pickling import pack, unpack
from ._regrid_cells import (
    LatLonCells,
    MeshCells,
    Pair,
    cells_between_nodes,
    listed_cells,
    short_way,
    vectors_of,
)

LAT_ATTRIBUTES = {"standard_name": "latitude", "units": "degrees_north"}
LON_ATTRIBUTES = {"standard_name": "longitude", "units": "degrees_east"}

# In degrees: how far single precision may move a centre.
SAME_CENTRE = 1e-4


class Label(NamedTuple):
    """A coordinate, in the form that xarray takes."""

    dims: tuple[str, ...]
    values: NDArray[Any]
    attrs: dict[str, Any]


def place_labels(dims: tuple[str, ...], lat: Floats, lon: Floats) -> dict[str, Label]:
    """From centres in the cells' shape, or from those of rows and of columns."""
    lat_dims, lon_dims = (dims, dims) if lat.ndim == len(dims) else (dims[:1], dims[1:])
    return {
        "lat": Label(lat_dims, lat, dict(LAT_ATTRIBUTES)),
        "lon": Label(lon_dims, lon, dict(LON_ATTRIBUTES)),
    }


def default_dims(rank: int) -> tuple[str, ...]:
    return ("cell",) if rank == 1 else (*(f"dim_{i}" for i in range(rank - 2)), "y", "x")


def polygon_dims(rank: int) -> tuple[str, ...]:
    return ("region",)[:rank] if rank < 2 else default_dims(rank)


@dataclass
class Layout:
    shape: tuple[int, ...]
    dims: tuple[str, ...]
    # Polygons have none, and a weight file need not.
    cells: LatLonCells | MeshCells | None = None
    # Whether `dims` are the user's own, so that a field may be matched by them.
    is_named: bool = False
    labels: dict[str, Label] = field(default_factory=dict)
    # Which labels are the centres' latitude and longitude, in degrees.
    place_names: tuple[str, str] | None = None
    mask: NDArray[np.bool_] | None = None
    # The pandas index of polygons.
    index: Any = None
    # The variables of a dataset that describe the cells.
    grid_variables: tuple[str, ...] = ()

    @classmethod
    def of_grid(cls, grid: Grid) -> Self:
        lat, lon = grid._lat, grid._lon
        if lat.ndim == 1:
            cells = LatLonCells(lat, lon)
            lat, lon = (bounds.mean(axis=1) for bounds in cells.bounds())
            labels = place_labels(("lat", "lon"), lat, lon)
            return cls(grid.shape, ("lat", "lon"), cells, False, labels, ("lat", "lon"))
        mesh = cells_between_nodes(lat, lon) if lat.ndim == 2 else listed_cells(lat, lon)
        return cls(grid.shape, default_dims(2), mesh)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    def places(self) -> tuple[Label, Label] | None:
        """The centres' labels. A mesh that came with none gets them when they are first needed."""
        if self.place_names is None and self.cells is not None:
            lat, lon = (values.reshape(self.shape) for values in self.cells.centres())
            self.labels = self.labels | place_labels(self.dims, lat, lon)
            self.place_names = "lat", "lon"
        if self.place_names is None:
            return None
        return self.labels[self.place_names[0]], self.labels[self.place_names[1]]

    def centres(self) -> Pair:
        """One for each cell, or NaN for polygons."""
        places = self.places()
        if places is None:
            return np.full(self.size, np.nan), np.full(self.size, np.nan)
        lat, lon = (label.values.astype(np.float64) for label in places)
        if lat.ndim < len(self.shape):
            return np.repeat(lat, len(lon)), np.tile(lon, len(lat))
        return lat.ravel(), lon.ravel()

    def are_elsewhere(self, cells: Indices, lat: Floats, lon: Floats) -> NDArray[np.bool_]:
        """Whether each place is plainly outside the cell of that number."""
        is_outside: NDArray[np.bool_] = np.zeros(len(cells), bool)
        if isinstance(self.cells, LatLonCells):
            rows_and_columns = np.unravel_index(cells, self.shape)
            for bounds, own, at in zip(
                self.cells.bounds(), rows_and_columns, (lat, lon), strict=True
            ):
                offsets = np.abs(short_way(at - bounds[own].mean(axis=1)))
                is_outside |= offsets > np.ptp(bounds[own], axis=1) / 2 + SAME_CENTRE
            return is_outside
        if self.cells is not None:
            corners = vectors_of(*self.cells.listed(cells))
            centres = corners.mean(axis=1)
            reach = np.linalg.norm(corners - centres[:, np.newaxis], axis=-1).max(axis=1)
            reach[reach == 0] = np.inf
        else:
            centres = vectors_of(*(own[cells] for own in self.centres()))
            reach = np.full(len(cells), np.sqrt(np.pi / self.size))
            if self.place_names and self.labels[self.place_names[0]].dims != self.dims:
                reach[:] = np.radians(SAME_CENTRE)
        return np.asarray(np.linalg.norm(vectors_of(lat, lon) - centres, axis=1) > reach)

    def bounds(self) -> dict[str, Label]:
        """CF bounds by the names of the centres that they belong to."""
        places = self.places()
        if places is None or self.cells is None or self.place_names is None:
            return {}
        if isinstance(self.cells, LatLonCells) and places[0].dims != self.dims:
            arrays, last = self.cells.bounds(), "bnds"
        else:
            lat, lon = (x.reshape(*self.shape, x.shape[1]) for x in self.cells.corners())
            arrays, last = (lat, lon), "vertices"
        return {
            name: Label((*place.dims, last), values, {})
            for name, place, values in zip(self.place_names, places, arrays, strict=True)
        }

    def state(self) -> dict[str, Any]:
        def packed(array: NDArray[Any] | None) -> Any:
            return array if array is None or array.dtype == object else pack(array)

        labels = {name: (x.dims, packed(x.values), x.attrs) for name, x in self.labels.items()}
        cells = self.cells and [packed(array) for array in self.cells]
        return vars(self) | {"cells": cells, "labels": labels, "mask": packed(self.mask)}

    @classmethod
    def from_state(cls, state: dict[str, Any]) -> Self:
        def unpacked(value: Any) -> Any:
            return unpack(value) if isinstance(value, tuple) else value

        layout = cls(**state)
        if state["cells"]:
            kind = LatLonCells if len(state["cells"]) == 2 else MeshCells
            layout.cells = kind(*map(unpacked, state["cells"]))
        layout.labels = {
            name: Label(dims, unpacked(values), attrs)
            for name, (dims, values, attrs) in state["labels"].items()
        }
        layout.mask = unpacked(state["mask"])
        return layout
