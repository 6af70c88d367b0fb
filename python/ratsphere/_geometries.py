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
from ._jobs import QUICK_SIZE, warn
from ._region import Region, geojson_of
from ._rules import Rules

WKB_BYTES_A_VERTEX = 16

# POLYGON ((0 -90, 0 -90)), as in S2.
SPHERE_WKB = struct.pack("<B3I4d", 1, 3, 1, 2, 0, -90, 0, -90)

POINTS_AND_LINES = ("Point", "MultiPoint", "LineString", "MultiLineString")

# The native module treats all points and lines alike.
ANY_POINT_OR_LINE = "POINT EMPTY"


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


def feature_of(item: object) -> Mapping[str, Any]:
    """The item if it is a GeoJSON feature, or else an empty mapping."""
    return item if isinstance(item, Mapping) and item.get("type") == "Feature" else {}


def with_members(geojson: Mapping[str, Any], **members: object) -> dict[str, Any]:
    """A copy with these members, and without a `bbox` that may no longer hold."""
    return {name: value for name, value in geojson.items() if name != "bbox"} | members


def parts_of(geojson: Any) -> list[Any]:
    if geojson["type"] == "GeometryCollection":
        return [part for member in geojson["geometries"] for part in parts_of(member)]
    return [geojson]


def polygons_of(geojson: Any) -> list[Any]:
    """The rings of each polygon, as pairs of longitude and latitude."""
    kind = geojson["type"]
    if kind not in ("Polygon", "MultiPolygon"):
        raise ValueError(f"a {kind} is no polygon")
    polygons = [geojson["coordinates"]] if kind == "Polygon" else geojson["coordinates"]
    return [[[(x, y) for x, y, *_ in ring] for ring in rings] for rings in polygons]


def geojson_shape(name: str, geojson: Any) -> object:
    geometry = geojson["geometry"] if geojson["type"] == "Feature" else geojson
    if geometry is None or geometry["type"] in POINTS_AND_LINES:
        return geometry and ANY_POINT_OR_LINE
    parts = parts_of(geometry)
    areal = [part for part in parts if part["type"] not in POINTS_AND_LINES]
    if len(areal) < len(parts):
        warn([f"{name}: points and lines enclose nothing, and are left out"])
    return [polygon for part in areal for polygon in polygons_of(part)]


def native_shape(name: str, row: int, item: Any) -> object:
    if isinstance(item, Region):
        return item._region
    if isinstance(item, str | bytes | None):
        return item
    if isinstance(item, bytearray | memoryview):
        return bytes(item)
    if is_instance(item, "shapely", "Geometry"):
        return item.wkb
    geojson = getattr(item, "__geo_interface__", item)
    if not isinstance(geojson, Mapping):
        raise row_error(name, row, f"{item!r:.60} is no geometry")
    try:
        return geojson_shape(name, geojson)
    except (KeyError, TypeError, ValueError, RecursionError) as error:
        raise row_error(name, row, f"it is no GeoJSON polygon ({error!r})") from None


def items_of(name: str, source: Any) -> NDArray[np.object_]:
    """The geometries in their shape, which has no axes for a single one."""
    if source is None:
        raise row_error(name, 0, "None is no geometry, except as a row of an array")
    refuse_masked(name, source)
    if isinstance(source, Region) or form_of(source) in ("wkt", "wkb", "shapely"):
        return object_array([source]).reshape(())
    if hasattr(source, "__array__"):
        return np.asarray(source, dtype=object)
    geojson = getattr(source, "__geo_interface__", source)
    if isinstance(geojson, Mapping) and geojson.get("type") == "FeatureCollection":
        if not isinstance(geojson.get("features"), Iterable):
            raise row_error(name, 0, "the FeatureCollection has no features")
        return object_array(geojson["features"])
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
        self.items: list[Any] = []
        if isinstance(source, Grid):
            self.shape: tuple[int, ...] = source.shape
            self.form, self.native = "region", contiguous(source._corners(rules.edges == "flat"))
            return
        items = items_of(name, source)
        self.shape, items = items.shape, items.ravel()
        self.items = items.tolist()
        first = next((item for item in self.items if item is not None), None)
        is_geoseries = is_instance(source, "geopandas", "GeoSeries")
        self.form = "shapely" if is_geoseries else form_of(first)
        shapely: Any = sys.modules.get("shapely")
        if (
            self.form == "shapely"
            and (shapely.is_geometry(items) | shapely.is_missing(items)).all()
        ):
            self.native = shapely.to_wkb(items).tolist()
        else:
            self.native = [native_shape(name, row, item) for row, item in enumerate(self.items)]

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
        """Native results in the form of these geometries. `None` stays as it is."""
        if self.form == "shapely":
            if self.rules.oriented and SPHERE_WKB in results:
                cause = "shapely cannot hold the whole sphere uncut; use WKB or a Region"
                raise row_error("results", results.index(SPHERE_WKB), cause)
            return list(sys.modules["shapely"].from_wkb(object_array(results)))
        if self.form == "geojson":
            return [region and geojson_of(region, self.rules) for region in results]
        if self.form == "region":
            return [region and Region._of(region) for region in results]
        return results

    def rows_like_these(self, results: list[Any]) -> Any:
        """A native result for each row, in its place. Where it is `None`, the row passes through."""
        rows = self.decoded(results)
        for row, item in enumerate(self.items):
            if rows[row] is None:
                rows[row] = item
            elif self.form == "geojson" and feature_of(item):
                rows[row] = with_members(item, geometry=rows[row])
        if isinstance(self.source, Mapping) and self.shape:
            return with_members(self.source, features=rows)
        return self.contained(rows)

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
    return 0 if shape is None else int(shape.vertex_count())
