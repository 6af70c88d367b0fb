"""Taking polygons in any form, and giving results back in that form.

shapely, pandas and GeoPandas are never imported here. An object of theirs shows that they are.
"""

import math
import struct
import sys
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import contiguous, refuse_masked, row_error
from ._grid import Grid
from ._jobs import QUICK_SIZE
from ._region import Region, geojson_of
from ._rules import Rules

WKB_BYTES_A_VERTEX = 16

# POLYGON ((0 -90, 0 -90)), as in S2.
SPHERE_WKB = struct.pack("<B3I4d", 1, 3, 1, 2, 0, -90, 0, -90)


def is_instance(value: object, module: str, name: str) -> bool:
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def object_array(items: Iterable[object]) -> NDArray[np.object_]:
    """Unlike `np.array`, it looks into no item and strips no zero bytes."""
    return np.fromiter(items, dtype=object)


def form_of(item: object) -> str:
    if isinstance(item, str):
        return "wkt"
    if isinstance(item, bytes | bytearray | memoryview):
        return "wkb"
    if is_instance(item, "shapely", "Geometry"):
        return "shapely"
    return "geojson" if isinstance(item, Mapping) else "region"


def polygons_of(geojson: Any, is_part: bool = False) -> list[Any]:
    """The rings of each polygon, as pairs of longitude and latitude."""
    kind = geojson["type"]
    if kind == "Feature":
        return polygons_of(geojson["geometry"])
    if kind == "GeometryCollection":
        return [polygon for part in geojson["geometries"] for polygon in polygons_of(part, True)]
    if kind in ("Polygon", "MultiPolygon"):
        polygons = [geojson["coordinates"]] if kind == "Polygon" else geojson["coordinates"]
        return [[[(x, y) for x, y, *_ in ring] for ring in rings] for rings in polygons]
    if is_part and kind in ("Point", "MultiPoint", "LineString", "MultiLineString"):
        return []
    raise ValueError(f"a {kind} is no polygon")


def native_shape(name: str, row: int, item: Any) -> object:
    if isinstance(item, Region):
        return item._region
    if isinstance(item, str | bytes):
        return item
    if isinstance(item, bytearray | memoryview):
        return bytes(item)
    if is_instance(item, "shapely", "Geometry"):
        return item.wkb
    geojson = getattr(item, "__geo_interface__", item)
    if not isinstance(geojson, Mapping):
        raise row_error(name, row, f"{item!r:.60} is no geometry")
    try:
        return polygons_of(geojson)
    except (KeyError, TypeError, ValueError, RecursionError) as error:
        raise row_error(name, row, f"it is no GeoJSON polygon ({error!r})") from None


def items_of(name: str, source: Any) -> NDArray[np.object_]:
    """The geometries in their shape, which has no axes for a single one."""
    refuse_masked(name, source)
    if isinstance(source, Region) or form_of(source) in ("wkt", "wkb", "shapely"):
        return object_array([source]).reshape(())
    if hasattr(source, "__array__"):
        return np.asarray(source, dtype=object)
    geojson = getattr(source, "__geo_interface__", source)
    if isinstance(geojson, Mapping) and geojson.get("type") == "FeatureCollection":
        return object_array(geojson.get("features", [None]))
    if isinstance(geojson, Mapping) or not isinstance(source, Iterable):
        return object_array([source]).reshape(())
    return object_array(source)


class Geometries:
    """One argument of a call."""

    def __init__(self, name: str, source: Any, rules: Rules) -> None:
        if not isinstance(rules, Rules):
            raise TypeError(f"rules must be Rules, such as Rules(edges='flat'), not {rules!r}")
        if is_instance(source, "geopandas", "GeoDataFrame"):
            source = source.geometry
        crs = getattr(source, "crs", None)
        if not all(
            axis.unit_name.startswith("degree") for axis in getattr(crs, "axis_info", [])[:2]
        ):
            raise ValueError(f"{name} must be in degrees; convert them with to_crs(4326)")
        self.source, self.rules = source, rules
        self.is_series = is_instance(source, "pandas", "Series")
        self.native: Any
        if isinstance(source, Grid):
            self.shape: tuple[int, ...] = source.shape
            self.form, self.native = "region", contiguous(source._corners(rules.edges == "flat"))
            return
        items = items_of(name, source)
        self.shape, items = items.shape, items.ravel()
        is_geoseries = is_instance(source, "geopandas", "GeoSeries")
        self.form = form_of(items[0]) if items.size else "shapely" if is_geoseries else "region"
        if self.form == "shapely" and sys.modules["shapely"].is_geometry(items).all():
            self.native = sys.modules["shapely"].to_wkb(items).tolist()
        else:
            self.native = [native_shape(name, row, item) for row, item in enumerate(items.tolist())]

    def __len__(self) -> int:
        return math.prod(self.shape)

    @property
    def size(self) -> int:
        """About how many vertices there are, if that is few."""
        is_long = not isinstance(self.native, list) or len(self) >= QUICK_SIZE
        if is_long or self.rules.edges == "flat":  # Flat edges can add any number.
            return QUICK_SIZE
        return sum(map(vertex_estimate, self.native))

    @property
    def native_form(self) -> str:
        return {"shapely": "wkb", "geojson": "region"}.get(self.form, self.form)

    def decoded(self, results: list[Any]) -> list[Any]:
        """Native results in the form of these geometries."""
        if self.form == "shapely":
            if self.rules.oriented and SPHERE_WKB in results:
                cause = "shapely cannot hold the whole sphere uncut; use WKB or a Region"
                raise row_error("results", results.index(SPHERE_WKB), cause)
            return list(sys.modules["shapely"].from_wkb(object_array(results)))
        if self.form == "geojson":
            return [geojson_of(region, self.rules) for region in results]
        return [Region._of(region) for region in results] if self.form == "region" else results

    def contained(self, results: list[Any], is_aligned: bool = True) -> Any:
        """Results in a container like that of these geometries: one for each, or a new list."""
        if self.is_series:
            index = self.source.index if is_aligned else None
            if is_instance(self.source, "geopandas", "GeoSeries"):
                crs, series = self.source.crs, sys.modules["geopandas"].GeoSeries
                return series(results, index=index, crs=crs, name=self.source.name)
            series = sys.modules["pandas"].Series
            return series(object_array(results), index=index, name=self.source.name)
        if is_aligned and not self.shape:
            return results[0]
        if self.shape and (isinstance(self.source, Grid) or hasattr(self.source, "__array__")):
            return object_array(results).reshape(self.shape if is_aligned else -1)
        return results


def vertex_estimate(shape: Any) -> int:
    if isinstance(shape, str | bytes):
        return len(shape) // (WKB_BYTES_A_VERTEX if isinstance(shape, bytes) else 4)
    if isinstance(shape, list):
        return sum(len(ring) for rings in shape for ring in rings)
    return int(shape.vertex_count())
