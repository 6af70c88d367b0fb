"""Giving results back in the form and the container that an argument came in."""

import sys
from collections.abc import Callable, Mapping
from typing import Any

from numpy.typing import NDArray

from . import _arrow, _native
from ._arrays import row_error
from ._geometries import Geometries, feature_of, is_instance, object_array
from ._grid import Grid
from ._jobs import run
from ._region import Region, Shape
from ._rules import Rules

# The whole sphere, as S2 writes it.
SPHERE_WKB = _native.wkb_of_geojson({"type": "Polygon", "coordinates": [[(0, -90), (0, -90)]]})


def with_members(geojson: Mapping[str, Any], **members: object) -> dict[str, Any]:
    """A copy with these members, and without a `bbox` that may no longer hold."""
    return {name: value for name, value in geojson.items() if name != "bbox"} | members


def exact(result: Any) -> object:
    if result is None:
        return None
    return Region._of(result) if isinstance(result, _native.Region) else Shape._of(result)


def decoded(model: Geometries, results: Any) -> Any:
    """Native results in the form of the model. `None` stays as it is."""
    if model.form == "arrow":
        return _arrow.array_of(results)
    if model.form == "shapely":
        if SPHERE_WKB in results:
            cause = "shapely cannot hold the whole sphere uncut; use WKB or a Region"
            raise row_error("results", results.index(SPHERE_WKB), cause)
        return list(sys.modules["shapely"].from_wkb(object_array(results)).tolist())
    if model.form == "geojson":
        return [wkb and _native.geojson_of_wkb(wkb) for wkb in results]
    return list(map(exact, results)) if model.form == "exact" else results


def written_like(model: Geometries, shapes: list[Any]) -> NDArray[Any]:
    """Regions or shapes in the form of the model."""
    held, rules = [shape._held for shape in shapes], model.rules._native
    results = run(lambda job: _native.repair(job, held, rules, model.native_form, False))
    return object_array(decoded(model, results))


def rows_like(model: Geometries, results: Any, keeps_rest: bool = False) -> Any:
    """A native result for each row, in its place. With `keeps_rest`, `None` means the row itself."""
    rows = decoded(model, results)
    if model.form == "arrow":
        return rows.fill_null(model.array) if keeps_rest and rows.null_count else rows
    if model.form == "geojson" or keeps_rest:
        for row, item in enumerate(model.items):
            if keeps_rest and rows[row] is None:
                rows[row] = item
            elif model.form == "geojson" and feature_of(item):
                rows[row] = with_members(item, geometry=rows[row])
    if isinstance(model.source, Mapping) and model.shape:
        return with_members(model.source, features=rows)
    return contained(model, rows)


def changed_rows(change: Callable[..., Any], geometries: object, rules: Rules, workers: int) -> Any:
    """What a native call makes of each geometry, in its place."""
    source = Geometries("geometries", geometries, rules)
    form = source.native_form
    results = run(lambda job: change(job, source.native, rules._native, form), workers, source.size)
    return rows_like(source, results)


def rows_or_list(model: Geometries, count: int, results: Any) -> Any:
    """As `rows_like`, or a new list where a single geometry has stood for `count` rows."""
    if count != len(model):
        return contained(model, decoded(model, results), is_aligned=False)
    return rows_like(model, results)


def contained(model: Geometries, results: Any, is_aligned: bool = True) -> Any:
    """Results in a container like the model's: one for each of its rows, or a new list."""
    source = model.source
    if model.form == "arrow":
        return results
    if model.is_series:
        index = source.index if is_aligned else None
        if is_instance(source, "geopandas", "GeoSeries"):
            series = sys.modules["geopandas"].GeoSeries
            return series(results, index=index, crs=source.crs, name=source.name)
        return sys.modules["pandas"].Series(object_array(results), index=index, name=source.name)
    if is_aligned and not model.shape:
        return results[0]
    if model.shape and (isinstance(source, Grid) or hasattr(source, "__array__")):
        return object_array(results).reshape(model.shape if is_aligned else -1)
    return results


def values_like(model: Geometries, values: NDArray[Any]) -> Any:
    """An array of the model's shape, or a plain value for a single geometry."""
    return values.reshape(model.shape) if model.shape else values.item()
