"""Grids in datasets that follow the CF conventions, or roughly so."""

import re
from typing import Any

import numpy as np

from ._arrays import Floats
from ._grid import held_to_poles
from ._jobs import warn
from ._regrid_cells import (
    SAME_LINE,
    LatLonCells,
    MeshCells,
    cells_between_nodes,
    listed_cells,
    west_and_east,
    with_parallels,
)
from ._regrid_centres import column_bounds, curvilinear_cells, row_bounds
from ._regrid_layout import LAT_ATTRIBUTES, LON_ATTRIBUTES, Label, Layout

STANDARD_NAMES = {"lat": "latitude", "lon": "longitude"}
UNITS = {"lat": r"degrees?[_ ]?n(orth)?", "lon": r"degrees?[_ ]?e(ast)?"}
NAMES = {
    "lat": r"(nav_|c|x|t|geo)?lat(itude)?s?(_rho)?",
    "lon": r"(nav_|c|x|t|geo)?lon(g|gitude)?s?(_rho)?",
}
BOUNDS_NAMES = (
    "{}_bnds",
    "{}_bounds",
    "{}_b",
    "{}_vertices",
    "bounds_{}",
    "vertices_{}",
    "corner_{}",
)

# In degrees: how far past a pole single precision may put a latitude.
ROUNDING = 1e-4

# No coordinate is this large, so it is a fill value that was not declared.
FILL = 9000


def text_of(variable: Any, attribute: str) -> str:
    """xarray moves some attributes to the encoding."""
    return str(variable.attrs.get(attribute, variable.encoding.get(attribute, ""))).strip()


def degrees(name: str, variable: Any, default_units: str = "degrees") -> Floats:
    """The values in degrees, with NaN for fill values."""
    units = (text_of(variable, "units") or default_units).lower()
    if not units.startswith(("deg", "rad", "°")):
        raise ValueError(f"{name} must be in degrees or radians, not in {units!r}")
    values = np.asarray(variable.values, dtype=np.float64)
    if values.size and not -FILL < values.min() <= values.max() < FILL:
        values = np.where(np.abs(values) < FILL, values, np.nan)
    return np.degrees(values) if units.startswith("rad") else values


def latitudes(name: str, variable: Any, default_units: str = "degrees") -> Floats:
    lat = degrees(name, variable, default_units)
    if not lat.size or -90 <= lat.min() <= lat.max() <= 90:
        return lat
    if (np.abs(lat) > 90 + ROUNDING).any():
        raise ValueError(f"{name} has a latitude beyond ±90")
    return np.clip(lat, -90, 90)


def is_coordinate(kind: str, name: str, variable: Any) -> bool:
    standard_name = text_of(variable, "standard_name")
    if standard_name.startswith(("grid_", "projection_")):
        return False
    return bool(
        standard_name == STANDARD_NAMES[kind]
        or re.fullmatch(UNITS[kind], text_of(variable, "units"), re.I)
        or re.fullmatch(NAMES[kind], name, re.I)
    )


def bounds_name(dataset: Any, name: str) -> str | None:
    names = [text_of(dataset.variables[name], "bounds"), *(x.format(name) for x in BOUNDS_NAMES)]
    return next((name for name in names if name in dataset.variables), None)


def coordinate_names(dataset: Any, kind: str) -> list[str]:
    """The variables that best pass for the cells' latitude, or for their longitude."""
    variables = dataset.variables
    names = [str(n) for n, v in variables.items() if v.ndim and is_coordinate(kind, str(n), v)]
    bounds = {bounds_name(dataset, name) for name in names}
    names = [name for name in names if name not in bounds]
    # Beside 2-D centres, a coordinate of one of their dimensions is only nominal.
    inner = {dim for name in names if variables[name].ndim > 1 for dim in variables[name].dims}
    names = [name for name in names if name not in inner]

    def rank(name: str) -> tuple[bool, ...]:
        is_usual = bool(re.fullmatch(NAMES[kind], name, re.I))
        return bounds_name(dataset, name) is not None, name in dataset.coords, is_usual

    best = max(map(rank, names), default=None)
    return [name for name in names if rank(name) == best]


def only_name(side: str, dataset: Any, kind: str) -> str:
    names, word = coordinate_names(dataset, kind), STANDARD_NAMES[kind]
    if not names:
        raise ValueError(
            f"{side} has no {word}; name a coordinate {kind!r}, or give it the standard_name "
            f"{word!r}. A rotated or projected grid needs its true {word} of each cell"
        )
    if len(names) > 1:
        raise ValueError(f"{side} has the {word}s {names}; drop all but one")
    return names[0]


def without_time(side: str, name: str, variable: Any, dims: list[str]) -> Any:
    """Joining files, or WRF, repeats a grid for each time."""
    first = variable.isel(dict.fromkeys(dims, 0))
    if dims and not variable.equals(first.set_dims(dict(variable.sizes)).transpose(*variable.dims)):
        raise ValueError(f"{side}: {name} changes along {dims}; select one with isel")
    return first


def time_dims(variable: Any) -> list[str]:
    return [dim for dim in variable.dims if str(dim).lower() in ("time", "time_counter", "t")]


def bounds_of(side: str, dataset: Any, name: str, dims: tuple[str, ...]) -> Floats | None:
    """Of the centres' shape and one axis more, or else with one more node along each axis."""
    own = bounds_name(dataset, name)
    if own is None:
        return None
    variable, shape = dataset.variables[own], tuple(dataset.sizes[dim] for dim in dims)
    variable = without_time(side, own, variable, time_dims(variable))
    units = text_of(dataset.variables[name], "units") or "degrees"
    if set(dims) < set(variable.dims) and variable.ndim == len(dims) + 1:
        return degrees(f"{side}: {own}", variable.transpose(*dims, ...), units)
    if variable.shape == (*shape[:-2], *(count + 1 for count in shape[-2:])):
        return degrees(f"{side}: {own}", variable, units)
    raise ValueError(
        f"{side}: {own} has the dimensions {dict(variable.sizes)}, which do not bound {name}"
    )


def warn_of_lost_bounds(side: str, dataset: Any, name: str) -> None:
    if lost := text_of(dataset.variables[name], "bounds"):
        warn(
            [
                f"{side}: {name} names the bounds {lost!r}, which are not there, so they are "
                f"estimated from the centres; give the whole Dataset as {side}"
            ]
        )


def lat_lon_cells(
    side: str, dataset: Any, names: tuple[str, str], centres: list[Floats], given: list[Any]
) -> LatLonCells:
    pairs = []
    for name, centre, bounds, estimate in zip(
        names, centres, given, (row_bounds, column_bounds), strict=True
    ):
        if bounds is None:
            bounds = estimate(f"{side}: {name}", centre)
            if np.ptp(np.diff(centre) % 360) > ROUNDING:
                warn_of_lost_bounds(side, dataset, name)
        elif bounds.ndim == 1:
            bounds = np.column_stack([bounds[:-1], bounds[1:]])
        elif bounds.shape[1] != 2:
            raise ValueError(f"{side}: {name} needs 2 bounds for each cell, not {bounds.shape[1]}")
        pairs.append(bounds)
    lat = held_to_poles(f"{side}: {names[0]}", pairs[0], np.ptp(pairs[0], axis=1, keepdims=True))
    return LatLonCells(lat, west_and_east(pairs[1], centres[1]))


def mesh_cells(
    side: str, dataset: Any, names: tuple[str, str], centres: list[Floats], given: list[Any]
) -> LatLonCells | MeshCells:
    (lat, lon), (lat_bounds, lon_bounds) = centres, given
    if lat_bounds is None or lon_bounds is None:
        if lat.ndim == 2 and max(np.ptp(lat, axis=1).max(), np.ptp(lon, axis=0).max()) < SAME_LINE:
            return lat_lon_cells(side, dataset, names, [lat[:, 0], lon[0]], [None, None])
        cells = curvilinear_cells(side, lat, lon)
        warn_of_lost_bounds(side, dataset, names[0])
        return cells
    are_listed = lat_bounds.ndim > lat.ndim
    if lat_bounds.shape != lon_bounds.shape or not (are_listed or lat.ndim > 1):
        raise ValueError(f"{side}: the bounds of {names} must list the same corners of each cell")
    if (np.abs(lat_bounds) > 90).any():
        # A cell about a pole's own point reaches past it by no more than to its other side.
        reach = 180 - 2 * np.nanmax(np.abs(lat_bounds), where=np.abs(lat_bounds) < 90, initial=0)
        lat_bounds = held_to_poles(f"{side}: {names[0]}", lat_bounds, min(reach, 10))
    cells = (listed_cells if are_listed else cells_between_nodes)(lat_bounds, lon_bounds)
    return with_parallels(cells, lat.shape)


def labels_on(dataset: Any, dims: tuple[str, ...]) -> dict[str, Label]:
    """The dataset's coordinates that lie along these dimensions alone."""
    return {
        str(name): Label(own.dims, own.values, without_bounds(own.attrs))
        for name in dataset.coords
        if (own := dataset.variables[name]).ndim and set(own.dims) <= set(dims)
    }


def without_bounds(attributes: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in attributes.items() if name != "bounds"}


def cf_layout(side: str, dataset: Any) -> Layout:
    names = only_name(side, dataset, "lat"), only_name(side, dataset, "lon")
    lat, lon = (
        without_time(side, name, dataset.variables[name], time_dims(dataset.variables[name]))
        for name in names
    )
    is_lat_lon = lat.ndim == lon.ndim == 1 and lat.dims != lon.dims
    if not (is_lat_lon or (lat.ndim and set(lat.dims) == set(lon.dims))):
        raise ValueError(f"{side}: {names} have the dimensions {lat.dims} and {lon.dims}")
    if not is_lat_lon:
        lon = lon.transpose(*lat.dims)
    dims = lat.dims + lon.dims if is_lat_lon else lat.dims
    centres = [latitudes(f"{side}: {names[0]}", lat), degrees(f"{side}: {names[1]}", lon)]
    given = [bounds_of(side, dataset, n, v.dims) for n, v in zip(names, (lat, lon), strict=True)]
    cells = (lat_lon_cells if is_lat_lon else mesh_cells)(side, dataset, names, centres, given)

    labels = labels_on(dataset, dims)
    for name, own, values, usual in zip(
        names, (lat, lon), centres, (LAT_ATTRIBUTES, LON_ATTRIBUTES), strict=True
    ):
        attributes = usual | without_bounds(own.attrs)
        if attributes["units"].lower().startswith("rad"):
            labels[name] = Label(own.dims, values, attributes | usual)
        else:
            labels[name] = Label(own.dims, own.values, attributes)
    described = [*names, *filter(None, (bounds_name(dataset, name) for name in names))]
    described += [str(n) for n, v in dataset.variables.items() if "grid_mapping_name" in v.attrs]
    shape = tuple(dataset.sizes[dim] for dim in dims)
    return Layout(shape, dims, cells, True, labels, names, grid_variables=tuple(described))
