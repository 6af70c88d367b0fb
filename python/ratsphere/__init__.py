"""Exact geometry on the sphere: rational points, triangulations, Voronoi cells and regions.

>>> import ratsphere
>>> points = ratsphere.snap(lat=[48.78, 48.86, 50.08], lon=[9.18, 2.35, 14.44])
>>> ratsphere.Triangulation(points).nearest(lat=51.5, lon=0)
array([1])
"""

from ._files import read_points, read_regions, read_triangulation, write_points, write_regions
from ._grid import Grid
from ._native import VERSION as __version__
from ._operations import (
    area,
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
from ._region import Region
from ._rules import Rules
from ._snap import snap
from ._triangulation import Triangulation
from ._voronoi import SphericalVoronoi

__all__ = [
    "Grid",
    "Points",
    "Region",
    "Rules",
    "SphericalVoronoi",
    "Triangulation",
    "__version__",
    "area",
    "compare_distances",
    "contains",
    "difference",
    "faults",
    "in_circle",
    "intersection",
    "locate",
    "meet",
    "orientation",
    "overlaps",
    "pieces",
    "read_points",
    "read_regions",
    "read_triangulation",
    "repair",
    "snap",
    "union",
    "union_all",
    "write_points",
    "write_regions",
    "xor",
]
