"""Users' own containers and formats, checked by the tools that they come from."""

import decimal
import json
import subprocess
import sys

import geopandas
import numpy as np
import pandas as pd
import polars
import pyarrow
import pytest
import shapely

import ratsphere

BOW_TIE = shapely.from_wkt("POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))")


def command(*arguments):
    done = subprocess.run(
        [sys.executable, "-m", "ratsphere", *map(str, arguments)], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize(
    "make",
    [
        pyarrow.array,
        polars.Series,
        lambda rows: pyarrow.chunked_array([rows[:1], rows[1:]], pyarrow.large_binary()),
        lambda rows: pyarrow.array([b"x", *rows])[1:],
        lambda rows: geopandas.GeoSeries.from_wkb(rows, crs=4326).to_arrow(),
    ],
)
def test_arrow_gives_what_lists_do(make):
    rows = [BOW_TIE.wkb, None, shapely.Point(1.5, 1).wkb]
    array = make(rows)
    for call in (
        ratsphere.repair,
        ratsphere.centroid,
        lambda given: ratsphere.buffer(given, 1000),
        lambda given: ratsphere.clip(given, BOW_TIE),
    ):
        assert call(array).to_pylist() == call(rows)
    assert np.array_equal(ratsphere.query(array, array), ratsphere.query(rows, rows))
    assert ratsphere.pieces(array, BOW_TIE)[2].to_pylist() == ratsphere.pieces(rows, BOW_TIE)[2]
    assert (
        ratsphere.closest_points(array, "POINT (9 9)")[0].to_pylist()
        == ratsphere.closest_points(rows, "POINT (9 9)")[0]
    )
    assert ratsphere.union_all(array) == ratsphere.union_all(rows)
    assert ratsphere.buffer(array, 10, dissolve=True) == ratsphere.buffer(rows, 10, dissolve=True)


def test_bad_arrow_is_refused():
    assert len(ratsphere.repair(pyarrow.array([], pyarrow.binary()))) == 0
    with pytest.raises(ValueError, match="row 1: the WKB is cut off"):
        ratsphere.area(pyarrow.array([BOW_TIE.wkb, BOW_TIE.wkb[:20]]))
    with pytest.raises(ValueError, match="3857"):
        ratsphere.area(geopandas.GeoSeries([BOW_TIE], crs=3857).to_arrow())


@pytest.mark.parametrize("name, encoding", [("in.shp", "cp1251"), ("in.shp.zip", "utf-8")])
@pytest.mark.parametrize(
    "wkt",
    [
        "POINT (1.25 2)",
        "MULTIPOINT Z (1 2 9, 3 4 9)",
        "MULTILINESTRING ((0 0, 0 1), (1 0, 2 0))",
        "MULTIPOLYGON (((0 0, .09 0, .09 .09, 0 .09, 0 0), (.01 .01, .01 .08, .08 .08, .08 .01, .01 .01)),"
        "((.02 .02, .07 .02, .07 .07, .02 .07, .02 .02), (.03 .03, .03 .04, .04 .03, .03 .03)))",
    ],
)
def test_shapefiles_pass_between_gdal_and_us(wkt, name, encoding, tmp_path):
    columns = {
        "name": ["Юг", None, "007"],
        "big": [2**53 + 1, 0, -5],
        "share": [0.1, np.nan, -1e5],
        "open": [True, False, True],
    }
    shapes = shapely.from_wkt([wkt, None, wkt])
    geopandas.GeoDataFrame(columns, geometry=shapes, crs=4267).to_file(
        tmp_path / name, encoding=encoding
    )
    given = geopandas.read_file(tmp_path / name)
    for output in "out.shp", "out.zip", "out.geojson":
        command("repair", tmp_path / name, "-o", tmp_path / output)
        back = geopandas.read_file(tmp_path / output)
        pd.testing.assert_frame_equal(back.drop(columns="geometry"), given.drop(columns="geometry"))
        assert back.crs.name == "NAD27" and back.geometry[1] is None
        assert back.geometry[2].normalize().equals_exact(shapely.force_2d(shapes[2]).normalize(), 0)


def test_gdal_reads_an_ocean_from_csv(tmp_path):
    ocean = ratsphere.difference(
        "POLYGON FULL", "POLYGON ((0 0, 9 0, 0 9, 0 0))", rules=ratsphere.Rules(form="sphere")
    )
    (tmp_path / "in.wkt").write_text(ocean)
    command(
        "repair", tmp_path / "in.wkt", "--oriented", "--form", "map", "-o", tmp_path / "out.csv"
    )
    frame = geopandas.read_file(
        tmp_path / "out.csv", GEOM_POSSIBLE_NAMES="geometry", KEEP_GEOM_COLUMNS="NO"
    )
    assert frame.contains(shapely.Point(-50, 0))[0] and not frame.contains(shapely.Point(1, 1))[0]


def test_pandas_missing_values_and_points():
    repaired = ratsphere.repair(pd.Series([BOW_TIE.wkt, None]))
    assert (ratsphere.area([*repaired, pd.NA, np.nan]) > 0).tolist() == [True, False, False, False]
    points = geopandas.GeoSeries(shapely.points([0.2, 1], [1, 0.2]), crs=4326)
    assert ratsphere.contains(BOW_TIE, points).tolist() == [True, False]
    assert ratsphere.locate([BOW_TIE], list(points))[0].tolist() == [0]


def test_ids_and_values_are_written(tmp_path):
    path = tmp_path / "out.geojson"
    values = {
        "day": np.datetime64("2024-03-05T06:07", "ns"),
        "price": decimal.Decimal("1.10"),
        "tags": [np.int64(1), "a"],
    }
    feature = {
        "type": "Feature",
        "id": "a-1",
        "properties": values,
        "geometry": BOW_TIE.__geo_interface__,
    }
    ratsphere.write_regions(path, [feature])
    assert (
        '"id":"a-1","properties":{"day":"2024-03-05T06:07","price":1.10,"tags":[1, "a"]}'
        in path.read_text()
    )
    ratsphere.write_regions(
        path, geopandas.GeoDataFrame(geometry=[BOW_TIE], index=pd.Index([7], name="lot"))
    )
    assert json.loads(path.read_text())["features"][0]["properties"] == {"lot": 7}
    with pytest.warns(UserWarning, match="verbatim"):
        ratsphere.write_regions(tmp_path / "out.csv", [BOW_TIE], properties=[{"zone": "-05:00"}])
