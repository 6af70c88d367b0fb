"""Importing this gives each GeoDataFrame and GeoSeries the attribute `sphere`.

>>> import geopandas, ratsphere.geopandas
>>> route = geopandas.GeoSeries.from_wkt(["LINESTRING (179 0, -179 0)"], crs=4326)
>>> route.sphere.length.round().tolist()
[222639.0]
"""

import pandas as pd

from ._accessor import Sphere

pd.api.extensions.register_dataframe_accessor("sphere")(Sphere)
pd.api.extensions.register_series_accessor("sphere")(Sphere)

__all__ = ["Sphere"]
