"""Importing this gives each frame and series of dask-geopandas the attribute `sphere`."""

from dask.dataframe.extensions import register_dataframe_accessor, register_series_accessor

from .. import geopandas as _registers_partitions  # noqa: F401
from ._accessor import Sphere

register_dataframe_accessor("sphere")(Sphere)
register_series_accessor("sphere")(Sphere)

__all__ = ["Sphere"]
