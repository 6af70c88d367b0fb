"""Making a quality mesh: its arguments, as the native module takes them."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Floats, bounded, row_error
from ._exact import Exact
from ._geometries import Geometries
from ._jobs import run, warn
from ._mesh import EARTH_RADIUS, Mesh
from ._points import Points
from ._region import Region
from ._rules import DEFAULT_RULES, Rules

Path: TypeAlias = list[list[float]]
Spacing: TypeAlias = (
    ArrayLike | tuple[ArrayLike, ArrayLike, ArrayLike] | Callable[[Floats, Floats], ArrayLike]
)

# What each type of GeoJSON holds, and in how many lists.
GEOJSON_PATHS = {
    "Point": ("points", -1),
    "MultiPoint": ("points", 0),
    "LineString": ("line", 0),
    "MultiLineString": ("line", 1),
    "Polygon": ("ring", 1),
    "MultiPolygon": ("ring", 2),
}


class Options(NamedTuple):
    region: _native.Region | None
    spacing: object
    coast_spacing: float | None
    coast: _native.Region | None
    coast_lines: list[Path]
    slope: float | None
    points: Path
    lines: list[Path]
    coarsen: bool
    optimize: bool
    max_vertices: int | None


def geojson_paths(geojson: Any) -> Iterator[tuple[str, Path]]:
    if geojson is None:
        return
    if geojson["type"] in ("Feature", "GeometryCollection"):
        for part in geojson.get("geometries", [geojson.get("geometry")]):
            yield from geojson_paths(part)
        return
    (kind, depth), paths = GEOJSON_PATHS[geojson["type"]], [geojson["coordinates"]]
    for _ in range(depth):
        paths = [inner for outer in paths for inner in outer]
    for path in [paths] if depth < 0 else paths:
        yield kind, [[float(place[0]), float(place[1])] for place in path if len(place)]


def rows_of(name: str, source: object, rules: Rules) -> list[tuple[Any, list[tuple[str, Path]]]]:
    """Each geometry, with its lists of positions."""
    if isinstance(source, Points):
        return [(None, [("points", np.column_stack([source.lon, source.lat]).tolist())])]
    rows = []
    given = Geometries(name, source, rules)
    for row, item in enumerate(given.array.to_pylist() if given.form == "arrow" else given.items):
        try:
            if item is None or isinstance(item, Mapping | Exact):
                paths = list(geojson_paths(getattr(item, "__geo_interface__", item)))
            elif isinstance(encoded := getattr(item, "wkb", item), str | bytes | bytearray):
                paths = _native.paths_of(encoded if isinstance(encoded, str) else bytes(encoded))
            else:
                paths = list(geojson_paths(item.__geo_interface__))
        except (AttributeError, IndexError, KeyError, TypeError, ValueError) as error:
            raise row_error(name, row, f"it is no geometry ({error})") from None
        rows.append((item, paths))
    return rows


def radians(metres: object) -> Floats:
    """A masked value becomes NaN, which is refused."""
    return np.asarray(np.ma.filled(np.ma.asarray(metres, np.float64), np.nan) / EARTH_RADIUS)


def raster_of(array: Any) -> tuple[ArrayLike, ArrayLike, ArrayLike]:
    """The axes and the values of an `xarray.DataArray`."""
    lat, lon = ([d for d in array.dims if str(d).lower().startswith(s)] for s in ("lat", "lon"))
    if array.ndim != 2 or not (lat and lon and lat[0] in array.coords and lon[0] in array.coords):
        raise ValueError(f"a raster needs the two coordinates lat and lon, not {array.dims}")
    return array[lat[0]].values, array[lon[0]].values, array.transpose(lat[0], lon[0]).values


def native_spacing(spacing: Any) -> object:
    if callable(spacing):
        return lambda lat, lon: np.broadcast_to(radians(spacing(lat, lon)), lat.shape)
    if getattr(spacing, "dims", ()):
        spacing = raster_of(spacing)
    if isinstance(spacing, tuple | list) and len(spacing) == 3:
        lat, lon = (np.asarray(axis, np.float64) for axis in spacing[:2])
        values = radians(spacing[2])
        if lat.ndim != 1 or lon.ndim != 1 or values.shape != (len(lat), len(lon)):
            shapes = lat.shape, lon.shape, values.shape
            raise ValueError(f"a raster needs the shapes (m,), (n,) and (m, n), not {shapes}")
        return lat, lon, values.ravel()
    if isinstance(spacing, str | None) or np.ndim(spacing):
        raise TypeError("spacing must be metres, (lat, lon, metres), a DataArray or a function")
    return float(radians(spacing))


def mesh(
    region: object = None,
    spacing: Spacing | None = None,
    optimize: bool = False,
    *,
    coast_spacing: float | None = None,
    coast: object = None,
    slope: float | None = None,
    keep: object = None,
    coarsen: bool = True,
    max_vertices: int | None = None,
    rules: Rules = DEFAULT_RULES,
) -> Mesh:
    """Fill the sphere or a region with triangles of good shape and chosen size.

    No angle is under 30° on the whole sphere. With a boundary or kept lines, none is under 25°,
    except within a sharper corner of those.

    Parameters
    ----------
    region
        Polygons in any form, whose union is meshed. The default is the whole sphere.
    spacing
        The length of the edges in metres: a number, a raster as `(lat, lon, values)` or as an
        `xarray.DataArray`, or a function of arrays `(lat, lon)` in degrees. It is required.
    optimize
        Whether to smooth the mesh and repair its degrees, towards a centroidal one.
    coast_spacing
        The spacing at the coast, from where it rises by `slope` until it reaches `spacing`.
    coast
        Polygons, lines or points to take as the coast, in place of the region's boundary.
    slope
        The most that the spacing grows for each metre. The default is 0.1 with `coast_spacing`,
        and otherwise no limit.
    keep
        Geometries or `Points`. Within the region, points become vertices, and edges follow lines
        and rings.
    coarsen
        Whether to coarsen the region's boundary to the local spacing, which drops the islands and
        straits that are far below it. `Mesh.dropped` counts them.
    max_vertices
        More are a `ValueError`. The default is 100 million.

    Examples
    --------
    >>> octant = mesh("POLYGON ((0 0, 90 0, 0 90, 0 0))", spacing=500e3, optimize=True)
    >>> octant.statistics["least_angle"] > 25, len(octant.boundaries)
    (True, 1)
    """
    lengths = native_spacing(spacing)
    kept_rows = [] if keep is None else rows_of("keep", keep, rules)
    kept = [path for _, paths in kept_rows for path in paths]
    shores = [] if coast is None else rows_of("coast", coast, rules)
    land = [item for item, paths in shores if any(kind == "ring" for kind, _ in paths)]
    coast_paths = [path for _, paths in shores for path in paths]
    options = Options(
        region=None if region is None else Region(region, rules=rules)._region,
        spacing=lengths,
        coast_spacing=None if coast_spacing is None else float(radians(coast_spacing)),
        coast=None if coast is None else Region(land, rules=rules)._region,
        coast_lines=[path for kind, path in coast_paths if kind == "line"]
        + [[place] for kind, path in coast_paths if kind == "points" for place in path],
        slope=None if slope is None else float(slope),
        points=[place for kind, path in kept if kind == "points" for place in path],
        lines=[path + path[:1] * (kind == "ring") for kind, path in kept if kind != "points"],
        coarsen=bool(coarsen),
        optimize=bool(optimize),
        max_vertices=max_vertices and bounded("max_vertices", max_vertices, 0, 2**32 - 1),
    )
    result = Mesh._of(run(lambda job: _native.Mesh(job, options)))
    if outside := result.dropped["points"]:
        warn([f"keep: {outside} points and line vertices are outside the region"])
    return result
