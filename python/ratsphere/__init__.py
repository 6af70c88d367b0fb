"""Exact geometry on the sphere: rational points, triangulations, Voronoi cells and regions.

>>> import ratsphere
>>> points = ratsphere.snap(lat=[48.78, 48.86, 50.08], lon=[9.18, 2.35, 14.44])
>>> ratsphere.Triangulation(points).nearest(lat=51.5, lon=0)
array([1])
"""

from ._atlas import Atlas
from ._files import read_points, read_regions, read_triangulation, write_points, write_regions
from ._grid import Grid
from ._hull import SphericalDelaunay
from ._index import Index, nearest, query
from ._keys import covering, keys
from ._measures import (
    centroid,
    closest_points,
    distance,
    length,
    perimeter,
    point_on_surface,
)
from ._mesh import Mesh
from ._meshing import mesh
from ._native import VERSION as __version__
from ._operations import (
    area,
    clip,
    contains,
    difference,
    faults,
    intersection,
    locate,
    overlaps,
    pieces,
    repair,
    union,
    union_all,
    xor,
)
from ._points import Points
from ._predicates import compare_distances, in_circle, meet, orientation
from ._region import Region, Shape
from ._regridder import Regridder
from ._relations import (
    covered_by,
    covers,
    crosses,
    dwithin,
    equals,
    intersects,
    relate,
    touches,
    within,
)
from ._reshape import boundary, bounds, buffer, convex_hull, enclosing_cap, simplify
from ._rules import Rules
from ._snap import snap
from ._tilings import coverage_clean, overlap_counts, self_overlay, voronoi_polygons
from ._tracks import (
    azimuth,
    destination,
    line_interpolate_point,
    line_locate_point,
    segmentize,
    substring,
    visits,
)
from ._triangulation import Triangulation
from ._voronoi import SphericalVoronoi

__all__ = [
    "Atlas",
    "Grid",
    "Index",
    "Mesh",
    "Points",
    "Region",
    "Regridder",
    "Rules",
    "Shape",
    "SphericalDelaunay",
    "SphericalVoronoi",
    "Triangulation",
    "__version__",
    "area",
    "azimuth",
    "boundary",
    "bounds",
    "buffer",
    "centroid",
    "clip",
    "closest_points",
    "compare_distances",
    "contains",
    "convex_hull",
    "coverage_clean",
    "covered_by",
    "covering",
    "covers",
    "crosses",
    "destination",
    "difference",
    "distance",
    "dwithin",
    "enclosing_cap",
    "equals",
    "faults",
    "in_circle",
    "intersection",
    "intersects",
    "keys",
    "length",
    "line_interpolate_point",
    "line_locate_point",
    "locate",
    "meet",
    "mesh",
    "nearest",
    "orientation",
    "overlap_counts",
    "overlaps",
    "perimeter",
    "pieces",
    "point_on_surface",
    "query",
    "read_points",
    "read_regions",
    "read_triangulation",
    "relate",
    "repair",
    "segmentize",
    "self_overlay",
    "simplify",
    "snap",
    "substring",
    "touches",
    "union",
    "union_all",
    "visits",
    "voronoi_polygons",
    "within",
    "write_points",
    "write_regions",
    "xor",
]
