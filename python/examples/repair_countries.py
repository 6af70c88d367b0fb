"""Repair the countries of a GeoJSON file given as the argument, or else three rough sketches."""

import sys

import geopandas
import shapely

import ratsphere

EARTH_RADIUS_KM = 6371.0088

SKETCHES = {
    "across the antimeridian": "POLYGON ((177 -16, -179 -16, -179 -19, 177 -19, 177 -16))",
    "about the south pole": "POLYGON ((0 -70, 90 -66, 180 -78, -90 -73, 0 -70))",
    "with a twisted border": "POLYGON ((6 47, 15 55, 15 47, 6 55, 6 55, 6 47))",
}

if len(sys.argv) > 1:
    countries = geopandas.read_file(sys.argv[1]).geometry
else:
    countries = geopandas.GeoSeries.from_wkt(list(SKETCHES.values()), list(SKETCHES), crs=4326)

repaired = ratsphere.repair(countries)
areas = ratsphere.area(repaired) * EARTH_RADIUS_KM**2
for name, faults, area in zip(countries.index, ratsphere.faults(countries), areas, strict=True):
    print(f"{name}: {area:,.0f} km², {', '.join(faults) or 'valid on the sphere'}")

assert shapely.is_valid(repaired).all() and not any(ratsphere.faults(repaired))
