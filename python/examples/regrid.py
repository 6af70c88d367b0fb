"""Move a field to a coarser grid whose lines are elsewhere, and keep its integral."""

import numpy as np

import ratsphere

lat, lon = np.linspace(-90, 90, 46), np.linspace(0, 360, 91)
source = ratsphere.Grid(lat=lat, lon=lon)
target = ratsphere.Grid(lat=np.linspace(-90, 90, 19), lon=np.linspace(-175, 185, 25))
rain = 2 + np.outer(np.cos(np.radians(lat[1:] - 2)) ** 2, np.sin(np.radians(3 * lon[1:])))

regridder = ratsphere.Regridder(source, target)
regridded = regridder(rain)

before, after = (rain * regridder.source_areas).sum(), (regridded * regridder.target_areas).sum()
print(f"integral {before:.12f} on {source.shape} cells, {after:.12f} on {target.shape}")
assert abs(after / before - 1) < 1e-13
