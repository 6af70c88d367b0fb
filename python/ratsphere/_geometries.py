"""Taking geometries in any form.

shapely, pandas and GeoPandas are never imported here. An object of theirs shows that they are.
"""

import math
import sys
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _arrow, _native
from ._arrays import Floats, common_length, contiguous, refuse_masked, refuse_rows, row_error
from ._crs import check_crs, crs_of_arrow, warn_of_datums
from ._exact import Exact
from ._grid import Grid
from ._jobs import QUICK_SIZE
from ._points import Points
from ._rules import Rules, RulesOfTwo, native_of_both, rules_of_each

WKB_BYTES_A_VERTEX = 16

# So few edges are quick even if they all cross.
FEW_VERTICES = 100

# So many possible crossings count as one point. With QUICK_SIZE, that allows about 0.1 s.
CROSSINGS_A_POINT = 30

# From this many shapely geometries on, arrays of coordinates are quicker than WKB.
MANY_GEOMETRIES = 32

# A polygon with a hole has at least so many coordinates, since GEOS takes a ring of three.
LEAST_WITH_HOLE = 6

# By shapely's type, the dimension of a geometry that is a single path, or -1. The last is None's.
PATH_DIMENSIONS = np.array([0, 1, 1, 2, -1, -1, -1, -1, -1])


def is_instance(value: object, module: str, *names: str) -> bool:
    return isinstance(value, tuple(getattr(sys.modules.get(module), name, ()) for name in names))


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
    return "geojson" if isinstance(item, Mapping) else "exact"


def feature_of(item: object) -> Mapping[str, Any]:
    """The item if it is a GeoJSON feature, or else an empty mapping."""
    return item if isinstance(item, Mapping) and item.get("type") == "Feature" else {}


def is_missing(item: object) -> bool:
    """pandas has NaN or NA where others have `None`."""
    if isinstance(item, str | bytes):  # The usual rows need no look at pandas.
        return False
    is_nan = isinstance(item, float) and math.isnan(item)
    return is_nan or is_instance(item, "pandas.api.typing", "NAType")


def are_shapely_points(source: Any) -> bool:
    is_array = isinstance(source, np.ndarray) and source.dtype == object and source.ndim == 1
    first = source[0] if (is_array or isinstance(source, list | tuple)) and len(source) else source
    is_table = is_instance(source, "geopandas", "GeoSeries", "GeoDataFrame")
    return is_table or is_instance(first, "shapely", "Geometry")


def degrees_of_points(name: str, items: NDArray[np.object_]) -> tuple[Floats, Floats]:
    """The latitudes and the longitudes of shapely's points."""
    shapely: Any = sys.modules["shapely"]
    refuse_rows(
        name, (shapely.get_type_id(items) != 0) | shapely.is_empty(items), "it is no single point"
    )
    lon, lat = shapely.get_coordinates(items).T
    return lat, lon


def check_srids(name: str, items: Any) -> None:
    """shapely's geometries may each have a code, which its WKB leaves out."""
    codes = np.atleast_1d(sys.modules["shapely"].get_srid(items))
    for code in set(codes[codes > 0].tolist()):
        check_crs(name, f"EPSG:{code}")


def native_shape(name: str, row: int, item: Any) -> object:
    if isinstance(item, Exact):
        return item._held
    if isinstance(item, str | bytes | None):
        return item
    if isinstance(item, bytearray | memoryview):
        return bytes(item)
    if is_instance(item, "shapely", "Geometry"):
        check_srids(name, item)
        return item.wkb
    geojson = getattr(item, "__geo_interface__", item)
    if not isinstance(geojson, Mapping):
        raise row_error(name, row, f"{item!r:.60} is no geometry")
    check_crs(name, geojson.get("crs"))
    try:
        geometry = geojson["geometry"] if geojson["type"] == "Feature" else geojson
        return None if geometry is None else _native.wkb_of_geojson(geometry)
    except (KeyError, TypeError, ValueError, OverflowError) as error:
        raise row_error(name, row, f"it is no GeoJSON geometry ({error!r})") from None


def shapely_types(items: NDArray[np.object_]) -> NDArray[np.intc] | None:
    """The number of each item's type, if they are all shapely's geometries or `None`."""
    try:
        types: NDArray[np.intc] = sys.modules["shapely"].get_type_id(items)
    except (KeyError, AttributeError, TypeError):
        return None
    return types


def native_shapely(items: NDArray[np.object_], types: NDArray[np.intc]) -> object:
    """Points, lines and plain rings as arrays, and the rest as WKB."""
    shapely: Any = sys.modules["shapely"]
    if len(items) < MANY_GEOMETRIES:
        return shapely.to_wkb(items).tolist()
    # An empty point has no coordinates, and goes the general way.
    if not types.any() and len(places := shapely.get_coordinates(items)) == len(items):
        return contiguous(places)
    dimensions = PATH_DIMENSIONS[np.minimum(types, len(PATH_DIMENSIONS) - 1)]
    counts = shapely.get_num_coordinates(items).astype(np.int64)
    dimensions[counts == 0] = -1
    if ((dimensions == 2) & (counts >= LEAST_WITH_HOLE)).any():
        dimensions[shapely.get_num_interior_rings(items) > 0] = -1
    is_path = dimensions >= 0
    places = contiguous(shapely.get_coordinates(items if is_path.all() else items[is_path]))
    return (
        dimensions.astype(np.int64, copy=False),
        counts,
        places,
        shapely.to_wkb(items[~is_path]).tolist(),
    )


def items_of(name: str, source: Any) -> NDArray[np.object_]:
    """The geometries in their shape, which has no axes for a single one."""
    if source is None:
        raise row_error(name, 0, "None is no geometry, except as a row of an array")
    refuse_masked(name, source)
    if isinstance(source, Exact) or form_of(source) in ("wkt", "wkb", "shapely"):
        return object_array([source]).reshape(())
    if hasattr(source, "__array__"):
        return np.asarray(source, dtype=object)
    geojson = getattr(source, "__geo_interface__", source)
    if isinstance(geojson, Mapping) and geojson.get("type") == "FeatureCollection":
        check_crs(name, geojson.get("crs"))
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
        self.crs = getattr(source, "crs", None)
        check_crs(name, self.crs)
        self.source, self.rules = source, rules
        self.is_series = is_instance(source, "pandas", "Series")
        self.native: Any
        self.items = object_array([])
        self.shape: tuple[int, ...]
        if isinstance(source, Grid):
            self.shape = source.shape
            self.form, self.native = "exact", contiguous(source._corners(rules.edges == "flat"))
            return
        if isinstance(source, Points):
            self.shape, self.form = (len(source),), "exact"
            self.native = np.column_stack([source.lon, source.lat])
            return
        self.array: Any = None
        if column := _arrow.column_of(name, source):
            self.crs = crs_of_arrow(name, column.crs)
            check_crs(name, self.crs)
            self.array = _arrow.wkb_array(name, column)
        if self.array is not None:
            self.shape, self.form = (len(self.array),), "arrow"
            self.native = _arrow.buffers_of(self.array)
            return
        if isinstance(source, Mapping):
            self.crs = source.get("crs")
        # On the way from Arrow to NumPy, a null in a chunked dictionary becomes another row's value.
        listed = column and object_array(column.chunks.to_pylist()).reshape(column.shape)
        items = items_of(name, source if listed is None else listed)
        self.shape, self.items = items.shape, items.ravel()
        is_geoseries = is_instance(source, "geopandas", "GeoSeries") or is_instance(
            source, "geopandas.array", "GeometryArray"
        )
        types = shapely_types(self.items)
        if types is None and self.shape:
            self.items = object_array(None if is_missing(item) else item for item in self.items)
            types = shapely_types(self.items)
        first = next((item for item in self.items if item is not None), None)
        self.form = "shapely" if is_geoseries else form_of(first)
        if self.form == "shapely" and types is not None:
            check_srids(name, self.items)
            self.native = native_shapely(self.items, types)
        else:
            self.native = [native_shape(name, row, item) for row, item in enumerate(self.items)]

    def __len__(self) -> int:
        return math.prod(self.shape)

    @property
    def size(self) -> int:
        """About how many plain vertices would take as long, if that is few."""
        is_long = not isinstance(self.native, list) or len(self.native) >= QUICK_SIZE
        # Flat edges and a fine tolerance can turn one edge into 100,000.
        if is_long or self.rules.edges == "flat" or self.rules.tolerance is not None:
            return QUICK_SIZE
        vertices = sum(map(vertex_estimate, self.native))
        if not FEW_VERTICES < vertices < QUICK_SIZE:
            return vertices
        crossings = vertices * sum(map(crowding, self.items, self.native))
        return max(vertices, crossings // CROSSINGS_A_POINT)

    def is_bare_shapely(self) -> bool:
        """Whether the rows are shapely's with no altitude, measure or SRID, as results are."""
        if self.form != "shapely" or isinstance(self.native, list):
            return False
        shapely: Any = sys.modules["shapely"]
        has_more = shapely.get_coordinate_dimension(self.items) > 2
        return not (has_more | (shapely.get_srid(self.items) > 0)).any()

    @property
    def native_form(self) -> str:
        return "wkb" if self.form in ("shapely", "geojson") else self.form


class Inputs:
    """Two arguments, each with its own rules."""

    def __init__(
        self, a: object, b: object, rules: RulesOfTwo, names: tuple[str, str] = ("a", "b")
    ) -> None:
        own = rules_of_each(rules)
        self.first, self.second = Geometries(names[0], a, own[0]), Geometries(names[1], b, own[1])
        warn_of_datums(self.first.source, self.second.source)
        self.rules = native_of_both(*own)
        self.native = self.first.native, self.second.native
        self.size = self.first.size + self.second.size


class Operands(Inputs):
    """Two arguments that go row by row. A single geometry stands for all rows."""

    def __init__(self, a: object, b: object, rules: RulesOfTwo) -> None:
        super().__init__(a, b, rules)
        first, second = self.first, self.second
        self.count = common_length({"a": len(first), "b": len(second)})
        if self.count > 1 and len(first) == len(second):
            if first.shape != second.shape:
                raise ValueError(f"a has shape {first.shape}, but b has {second.shape}")
            if first.is_series and second.is_series:
                if not first.source.index.equals(second.source.index):
                    raise ValueError("a and b have different indexes; align them first")
        is_like_first = len(first) == self.count and (first.shape or not second.shape)
        self.model = first if is_like_first else second


def vertex_estimate(shape: Any) -> int:
    if isinstance(shape, bytes):
        return len(shape) // WKB_BYTES_A_VERTEX
    if isinstance(shape, str):  # It may be WKB in hexadecimal, which has no commas.
        return max(shape.count(",") + 1, len(shape) // (2 * WKB_BYTES_A_VERTEX))
    return 0 if shape is None else int(shape.vertex_count())


def crowding(item: object, shape: object) -> int:
    """The most edges that one meridian meets, which bounds the crossings for each edge."""
    return item._crowding if isinstance(item, Exact) else _native.crowding(shape)
