"""From a NetCDF file to a plot: a map at 2°, and the means over bands of latitude.

    python regrid_netcdf.py model.nc temperature plot.png

The file may have any grid that a Regridder reads. With no arguments, it makes up a file.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from ratsphere import Grid, Regridder


def plot(path: str | Path, name: str, picture: str | Path) -> None:
    with xr.open_dataset(path) as dataset:
        parallels = np.linspace(-90, 90, 91)
        to_map = Regridder(dataset, Grid(lat=parallels, lon=np.linspace(-180, 180, 181)))
        to_bands = Regridder(dataset, Grid(lat=parallels, lon=[-180, 180]))
        field, bands = to_map(dataset[name], min_coverage=0.5), to_bands(dataset[name])

    first = {dim: 0 for dim in field.dims if dim not in ("lat", "lon")}
    figure = Figure(figsize=(11, 4), layout="constrained")
    left, right = figure.subplots(1, 2, width_ratios=[4, 1], sharey=True)
    field.isel(first).plot(ax=left)
    bands.isel(first).squeeze("lon", drop=True).plot(ax=right, y="lat")
    right.set(title="mean of each band", xlabel="", ylabel="")
    figure.savefig(picture)
    print(f"{to_map} gave {picture}")


def write_sea_temperature(path: Path) -> None:
    """On a Gaussian grid that runs from the north, with no bounds and with NaN for land."""
    lat = np.degrees(np.arcsin(np.polynomial.legendre.leggauss(96)[0]))[::-1]
    dataset = xr.Dataset(coords={"lat": lat, "lon": np.arange(192) * 1.875})
    north, east = np.radians(dataset.lat), np.radians(dataset.lon)
    sea = (28 * np.cos(north) ** 2).where(np.cos(3 * north) * np.sin(2 * east + north) < 0.6)
    dataset.assign(sst=sea.assign_attrs(long_name="sea temperature", units="°C")).to_netcdf(path)


if len(sys.argv) == 4:
    plot(*sys.argv[1:])
elif len(sys.argv) > 1:
    sys.exit(__doc__)
else:
    folder = Path(tempfile.mkdtemp())
    write_sea_temperature(folder / "sea.nc")
    plot(folder / "sea.nc", "sst", folder / "sea.png")
