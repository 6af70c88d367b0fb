"""Fields in xarray: which of their dimensions are the source's, and the labels of the result."""

import itertools
import sys
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ._jobs import warn
from ._regrid_cf import coordinate_names, degrees, text_of
from ._regrid_layout import Layout

# They describe the old grid or the old storage, and would mislead the next reader.
STALE_ATTRIBUTES = (
    *("coordinates", "grid_mapping", "cell_measures", "mesh", "location"),
    *("CDI_grid_type", "CDI_grid_num_LPE", "number_of_grid_in_reference"),
    *("_FillValue", "missing_value"),
)

# So many cells show whether a field's coordinates are the grid's.
SAMPLES = 256

Dims = tuple[str, ...]


def as_dataset(field: Any) -> Any:
    return field if hasattr(field, "data_vars") else field.coords.to_dataset()


def place_variables(field: Any) -> list[Any] | None:
    """The field's own latitude and longitude, if it plainly has them."""
    dataset = as_dataset(field)
    names = [coordinate_names(dataset, kind) for kind in ("lat", "lon")]
    if len(names[0]) != 1 or len(names[1]) != 1:
        return None
    return [dataset.variables[own[0]] for own in names]


def find_dims(name: str, field: Any, layout: Layout, given: Sequence[str] | None) -> Dims:
    """By name, by the field's latitude and longitude, or by size if that has one reading."""
    sizes, places = dict(field.sizes), place_variables(field)
    place_dims = {dim for own in places or () for dim in own.dims}

    def fits(dims: Dims) -> bool:
        shape = tuple(sizes.get(dim) for dim in dims)
        return shape in (layout.shape, (layout.size,)) and len(set(dims)) == len(dims)

    if given is not None:
        readings = [(given,) if isinstance(given, str) else tuple(given)]
    elif layout.is_named and set(layout.dims) <= set(sizes):
        readings = [layout.dims]
    else:
        ranks = {len(layout.shape), 1}
        readings = [dims for rank in ranks for dims in itertools.permutations(sizes, rank)]
        if place_dims and (layout.place_names or layout.cells):
            readings = [dims for dims in readings if set(dims) <= place_dims]
    readings = list(filter(fits, readings))
    if not readings:
        raise ValueError(
            f"{name} has the dimensions {sizes}, but the cells have the shape {layout.shape}"
        )
    matches = [dims for dims in readings if is_in_order(field, places, layout, dims)]
    if not matches:
        raise ValueError(
            f"{name} has other coordinates along {readings[0]} than the cells, or another order; "
            "sort it to match, or make a Regridder from it"
        )
    if len({tuple(dim for dim in dims if sizes[dim] != 1) for dims in matches}) > 1:
        raise ValueError(
            f"{name}: the cells could be along any of {matches}; "
            + ("say which with dims=" if name == "field" else "give it as a NumPy array")
        )
    # They differ only in dimensions of length 1, which are kept unless the centres lie along them.
    return min(matches, key=lambda dims: (len(place_dims - set(dims)), len(dims)))


def is_in_order(field: Any, places: list[Any] | None, layout: Layout, dims: Dims) -> bool:
    """A field whose latitudes fall where the grid's rise has the right shape, and is upside down."""
    if layout.index is not None and dims[0] in field.indexes:
        return bool(field.indexes[dims[0]].equals(layout.index))
    if not layout.size or places is None or not all(set(own.dims) <= set(dims) for own in places):
        return True
    cells = np.random.default_rng(0).integers(layout.size, size=SAMPLES)
    indices = np.unravel_index(cells, [field.sizes[dim] for dim in dims])
    where = dict(zip(dims, indices, strict=True))
    lat, lon = (
        degrees("a coordinate", own)[tuple(where[dim] for dim in own.dims)] for own in places
    )
    # Files disagree on centres, and some have nonsense where there is land.
    return bool(layout.are_elsewhere(cells, lat, lon).mean() < 0.5)


def target_coordinates(target: Layout) -> Any:
    xarray = sys.modules["xarray"]
    if target.index is None:
        target.places()
        return xarray.Coordinates({name: tuple(label) for name, label in target.labels.items()})
    if target.index.nlevels > 1:
        return xarray.Coordinates.from_pandas_multiindex(target.index, target.dims[0])
    return xarray.Coordinates({target.dims[0]: (target.dims[0], target.index.to_numpy())})


def regrid_variable(variable: Any, dims: Dims, target: Layout, regrid: Callable[..., Any]) -> Any:
    others = tuple(dim for dim in variable.dims if dim not in dims)
    if clashes := set(others) & {*target.dims, *target.labels}:
        raise ValueError(f"the field and the target both have {sorted(clashes)}; rename one")
    for name in "_FillValue", "missing_value":
        if name in variable.attrs:
            variable = variable.copy(data=variable.where(variable != variable.attrs[name]).data)
    data = regrid(variable.transpose(*others, *dims).data, len(dims))
    attributes = {
        key: value for key, value in variable.attrs.items() if key not in STALE_ATTRIBUTES
    }
    return sys.modules["xarray"].Variable(others + target.dims, data, attributes)


def regrid_xarray(
    field: Any,
    source: Layout,
    target: Layout,
    given_dims: Sequence[str] | None,
    regrid: Callable[..., Any],
) -> Any:
    xarray, dims = sys.modules["xarray"], find_dims("field", field, source, given_dims)
    new = target_coordinates(target)
    old = [
        name
        for name, own in field.coords.variables.items()
        if set(own.dims) & set(dims) or name in source.grid_variables or name in new
    ]
    coordinates = field.coords.to_dataset().drop_vars(old).assign_coords(new).coords
    if isinstance(field, xarray.DataArray):
        variable = regrid_variable(field.variable, dims, target, regrid)
        return xarray.DataArray(variable, coordinates, name=field.name)

    bounds = {text_of(field.variables[name], "bounds") for name in old}
    variables, left_out = {}, []
    for name in field.data_vars:
        own = field.variables[name]
        if name in source.grid_variables or name in bounds or name in new:
            continue
        if set(dims) <= set(own.dims) and own.dtype.kind in "biuf":
            variables[name] = regrid_variable(own, dims, target, regrid)
        elif set(own.dims) & {*dims, *target.dims}:
            left_out += [name] if own.ndim > 1 and own.dtype.kind != "i" else []
        else:
            variables[name] = own
    if left_out:
        warn([f"{left_out} are left out, since they are not numbers on all of {dims}"])
    result = xarray.Dataset(variables, coordinates, dict(field.attrs))
    for name, label in target.bounds().items():
        *outer, last = label.dims
        if result.sizes.get(last, label.values.shape[-1]) != label.values.shape[-1]:
            last = f"{last}{label.values.shape[-1]}"
        result[f"{name}_bnds"] = (*outer, last), label.values
        result.variables[name].attrs = result.variables[name].attrs | {"bounds": f"{name}_bnds"}
        for own in name, f"{name}_bnds":
            result.variables[own].encoding["_FillValue"] = None
        result.variables[f"{name}_bnds"].encoding["coordinates"] = None
    if "unlimited_dims" in field.encoding:
        result.encoding["unlimited_dims"] = set(field.encoding["unlimited_dims"]) & set(result.dims)
    return result
