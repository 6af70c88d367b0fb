"""Fields through a Regridder: arrays, xarray, Dask and zones."""

import pickle
import re
import subprocess
import sys
from pathlib import Path

import dask
import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
import xarray as xr
from regrid_support import Voronoi, box_areas, centres, globe
from support import box

import ratsphere
from ratsphere import Grid, Regridder, Rules

DATA = centres(np.arange(85.0, -90, -10), np.arange(5.0, 360, 10))
COARSE = globe(6, 9, -180)


def same(a, b, rtol=1e-12):
    return np.shape(a) == np.shape(b) and np.allclose(a, b, rtol=rtol, atol=0, equal_nan=True)


def test_lat_lon_weights_are_the_closed_form():
    lat, lon = np.linspace(90, -90, 38), np.linspace(-12, 348, 30)
    to_lat, to_lon = np.linspace(-90, 90, 14), np.linspace(0, 360, 12)

    def shared(a, b):
        low = np.maximum.outer(np.minimum(a[:-1], a[1:]), np.minimum(b[:-1], b[1:]))
        return (np.minimum.outer(np.maximum(a[:-1], a[1:]), np.maximum(b[:-1], b[1:])) - low).clip(
            0
        )

    heights = shared(np.sin(np.radians(to_lat)), np.sin(np.radians(lat)))
    expected = np.kron(heights, np.radians(shared(to_lon, lon) + shared(to_lon, lon + 360)))
    regridder = Regridder(Grid(lat=lat, lon=lon), Grid(lat=to_lat, lon=to_lon))
    weights = expected / box_areas(to_lat, to_lon).reshape(-1, 1)
    assert np.abs(regridder.weights.toarray() - weights).max() < 1e-13
    assert np.abs(regridder.overlaps.toarray() - expected).max() < 1e-15
    assert regridder.weights.nnz == np.count_nonzero(expected)
    assert same(regridder.source_areas, box_areas(lat, lon))


def test_bands_and_boxes_have_true_parallels():
    bands = Regridder(DATA, Grid(lat=np.arange(90, -91, -10), lon=[0, 360]))
    assert same(bands(DATA.field.values)[:, 0], DATA.field.mean("lon"))
    for nino, rules in [
        (Grid(lat=[-5, 5], lon=[190, 240]), Rules()),
        ([box(-170, -5, -120, 5)], Rules(edges="flat")),
    ]:
        overlaps = Regridder(globe(36, 72), nino, rules=rules).overlaps
        assert overlaps.nnz == 20 and same(overlaps.sum(), box_areas([-5, 5], [0, 50]).item())


def test_one_small_zone_does_not_pay_for_a_whole_grid():
    regridder = Regridder(globe(36_000, 72_000), [box(6, 49, 6.1, 49.1)])
    assert 400 <= regridder.overlaps.nnz <= 420 and regridder.overlaps.shape == (1, 2_592_000_000)


def test_gaps_masks_coverage_and_sums():
    source, target = Grid(lat=[0, 9], lon=range(0, 41, 10)), Grid(lat=[0, 9], lon=[0, 15, 40, 50])
    regridder, field, nan = Regridder(source, target), np.array([[3, 6, np.nan, 12]]), np.nan
    assert same(regridder(field), [[4, 10, nan]])
    assert same(regridder(np.ma.masked_equal([[3, 6, -1, 12]], -1)), [[4, 10, nan]])
    assert same(regridder(field, how="sum"), [[6, 15, nan]])
    assert same(regridder(field, skipna=False), [[4, nan, nan]])
    assert same(regridder(field, min_coverage=0.7), [[4, nan, nan]])
    masked = Regridder(source, target, source_mask=[[1, 0, 1, 1]], target_mask=[[1, 0, 1]])
    assert same(masked(field), [[3, nan, nan]]) and masked.weights.nnz == 1
    assert regridder(field.astype(">f4")).dtype == np.float32
    assert regridder(np.zeros((0, 5, 1, 4), int)).shape == (0, 5, 1, 3)


def test_a_data_array_keeps_what_is_not_the_grid():
    time = xr.DataArray([1.0, 2, 3], {"time": pd.date_range("2000", periods=3)})
    field = (DATA.field * time).transpose("lon", "time", "lat").assign_coords(height=2)
    field = field.rename("tas").assign_attrs(units="K", cell_measures="area: areacella")
    regridder = Regridder(DATA, COARSE)
    result = regridder(field)
    assert result.dims == ("time", "lat", "lon") and result.name == "tas" and result.height == 2
    assert result.attrs == {"units": "K"} and result.indexes["time"].equals(time.indexes["time"])
    assert result.lat.values.tolist() == [-75, -45, -15, 15, 45, 75]
    assert same(result[1].values.ravel(), 2 * regridder.weights @ DATA.field.values.ravel())
    raw = field.where(field.lat > 0, -99).assign_attrs(_FillValue=-99)
    assert same(regridder(raw), result.where(result.lat > 0))


def test_a_dataset_can_be_regridded_again():
    dataset = DATA.assign(note=("time", [7, 8]), zonal=(("time", "lat"), np.ones((2, 18))))
    with pytest.warns(UserWarning, match="zonal.*left out"):
        result = Regridder(DATA, Voronoi(30, 1).mpas())(dataset.assign_attrs(title="run"))
    assert set(result.data_vars) == {"field", "note", "lat_bnds", "lon_bnds"}
    assert result.attrs == {"title": "run"} and result.field.dims == ("nCells",)
    whole = Grid(lat=[-90, 90], lon=[0, 360])
    assert same(Regridder(result, whole)(result).field, Regridder(DATA, whole)(DATA).field)


def test_dask_stays_lazy():
    def refuse(*_, **__):
        raise AssertionError("it was computed")

    field = DATA.field.expand_dims(time=4).astype(np.float32)
    regridder = Regridder(DATA, Voronoi(30, 1).cf())
    with dask.config.set(scheduler=refuse):
        lazy = regridder(field.chunk(time=1).to_dataset()).field
        split, summed = regridder(field.chunk(lat=5)), regridder(field.chunk(time=1), how="sum")
    assert lazy.chunks == ((1, 1, 1, 1), (30,)) and lazy.dtype == np.float32
    lazy, split, summed = dask.compute(pickle.loads(pickle.dumps(lazy)), split, summed)
    assert same(lazy, regridder(field)) and same(split, lazy)
    assert same(summed.sum("cell"), field.sum(["lat", "lon"]), 1e-6)


def test_zonal_means_are_indexed_as_the_frame_is():
    shapes = [shapely.box(0, 0, 10, 10), shapely.box(-10, -30, 10, -20), None]
    frame = geopandas.GeoDataFrame(geometry=shapes, index=pd.Index(list("cab"), name="code"))
    regridder = Regridder(DATA, frame, rules=Rules(edges="flat"))
    expected = [DATA.field.sel(lat=5, lon=5), DATA.field.sel(lat=-25, lon=[5, 355]).mean(), np.nan]
    for means in regridder(DATA.field).to_series(), regridder(DATA.field.values):
        assert means.index.equals(frame.index) and same(means, expected)
    frame.index = pd.MultiIndex.from_tuples([(1, "x"), (1, "y"), (2, "x")], names=["a", "b"])
    assert Regridder(DATA, frame)(DATA).field.to_series().index.equals(frame.index)

    back, people = Regridder(frame, COARSE), pd.Series([10, 20, 0], frame.index)
    assert same(np.nansum(back(people, how="sum")), 30)
    with pytest.raises(ValueError, match="different indexes"):
        back(people[::-1])
    assert isinstance(Regridder(DATA, shapes[0])(DATA.field.values), float)


def test_two_readings_of_a_field_are_refused():
    square, values = Regridder(globe(4, 4), COARSE), np.arange(16.0).reshape(4, 4)
    with pytest.raises(ValueError, match="dims="):
        square(xr.DataArray(values, dims=("a", "b")))
    assert same(square(xr.DataArray(values.T, dims=("a", "b")), dims=("b", "a")), square(values))
    labelled = xr.DataArray(values.T, {"longitude": [45, 135, 225, 315], "lat": [-60, -20, 20, 60]})
    assert same(square(labelled), square(values))
    for source in DATA, Grid(lat=range(90, -91, -10), lon=range(0, 361, 10)):
        regridder = Regridder(source, COARSE)
        for field in DATA.field.sortby("lat"), DATA.field.assign_coords(lon=DATA.lon - 180):
            with pytest.raises(ValueError, match="another order"):
                regridder(field)
    with pytest.raises(ValueError, match="transpose"):
        regridder(DATA.field.values.T)


def test_a_mesh_of_one_row_keeps_a_single_time():
    mesh = Voronoi(30, 1)
    grid = Grid(lat=mesh.nodes[0][mesh.table][None], lon=mesh.nodes[1][mesh.table][None])
    regridder = Regridder(grid, COARSE)
    assert regridder(xr.DataArray(np.ones((1, 30)), dims=("t", "n"))).dims == ("t", "lat", "lon")
    assert regridder(Regridder(DATA, grid)(DATA.field)).dims == ("lat", "lon")


def test_the_centres_of_a_field_show_which_way_it_lies_on_a_mesh():
    lat, lon = np.meshgrid(np.arange(6.0), np.arange(6.0), indexing="ij")
    regridder, values = Regridder(Grid(lat=lat, lon=lon), globe(90, 180)), lat[1:, 1:]
    places = {"lat": (("j", "i"), lat[1:, 1:] - 0.5), "lon": (("j", "i"), lon[1:, 1:] - 0.5)}
    field = xr.DataArray(values, places, ("j", "i"))
    assert same(regridder(field.T), regridder(values))
    with pytest.raises(ValueError, match="another order"):
        regridder(field[::-1])


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: Regridder("grid.nc", COARSE), "open_dataset"),
        (lambda: Regridder(COARSE, Grid(lat=[0, 1], lon=[160, -150])), "target: column 0"),
        (lambda: Regridder(DATA, COARSE, source_mask=DATA.field), "source_mask must be true"),
        (lambda: Regridder(DATA, COARSE, target_mask=np.ones((9, 6))), "target_mask must have"),
        (lambda: Regridder(DATA, ["POINT (0 0)"]), "target, row 0"),
        (lambda: Regridder(DATA, COARSE)(DATA, how="max"), "how must"),
        (lambda: Regridder(DATA, COARSE)(DATA, min_coverage=50), "min_coverage"),
        (lambda: Regridder(DATA, COARSE)(DATA.field * 1j), "real numbers"),
        (lambda: Regridder(DATA, COARSE)(DATA.isel(lat=[0, 1])), "but the cells"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()


def test_pickles():
    frame = geopandas.GeoSeries([shapely.box(0, 0, 30, 30)], index=["a"])
    for target in COARSE, Voronoi(20, 1).ugrid(), frame:
        regridder = Regridder(DATA, target, source_mask=DATA.field < 1.9)
        assert pickle.loads(pickle.dumps(regridder))(DATA).identical(regridder(DATA))


def test_arrays_need_only_numpy():
    program = """
import sys
sys.modules.update(xarray=None, scipy=None, pandas=None)
from ratsphere import Grid, Regridder
grid = Grid(lat=[0, 1], lon=[0, 1])
assert Regridder(grid, grid)([[4]]) == 4
"""
    subprocess.run([sys.executable, "-c", program], check=True)


def test_the_manual(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for page, least in ("regridding.md", 4), ("voronoi.md", 1):
        text = (Path(__file__).parents[2] / "docs" / page).read_text("utf-8")
        blocks, names = re.findall(r"^```python\n(.*?)^```", text, re.M | re.S), {}
        assert len(blocks) >= least
        for block in blocks:
            exec(block, names)


def test_a_band_is_no_geometry():
    with pytest.raises(ValueError, match="except in a Regridder"):
        ratsphere.area(Grid(lat=[0, 10], lon=[0, 360]))
