"""A global mean from unevenly spread stations, each weighted by the area nearest to it."""

import numpy as np

import ratsphere

rng = np.random.default_rng(1)
scattered = np.degrees(np.arcsin(rng.uniform(-1, 1, 500)))
lat = np.concatenate([scattered, rng.normal(50, 4, 1500)])  # Most stations are in Europe.
lon = np.concatenate([rng.uniform(-180, 180, 500), rng.normal(10, 8, 1500)])
temperature = 30 - 45 * np.sin(np.radians(lat)) ** 2  # Its mean over the sphere is 15.

weights = ratsphere.SphericalVoronoi(ratsphere.snap(lat=lat, lon=lon)).calculate_areas()
weighted = np.average(temperature, weights=weights)

print(f"plain mean {temperature.mean():.2f}, weighted mean {weighted:.2f}, true mean 15")
assert abs(weighted - 15) < 0.2 < abs(temperature.mean() - 15)
