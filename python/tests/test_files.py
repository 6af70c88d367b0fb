import json
import subprocess
import sysconfig
from fractions import Fraction
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from support import box, unit_vectors

import ratsphere
from ratsphere import Region, Rules, Triangulation, read_points, snap, write_points

COMMAND = Path(sysconfig.get_path("scripts"), "ratsphere")


def test_the_command_is_installed():
    def run(*arguments, text=""):
        result = subprocess.run([COMMAND, *arguments], input=text, capture_output=True, text=True)
        return result.returncode, result.stdout

    assert run("snap", "--from", "cartesian", text="0 0 -2") == (0, "0 0 -1\n")
    assert run("snap", "--from", "geo", text="91 0")[0] == 1 and run("snip")[0] == 2
    assert run("--version")[1].split() == ["ratsphere", ratsphere.__version__]


@pytest.mark.parametrize("dimension, e", [(3, 31), (5, 100)])
def test_points(tmp_path, dimension, e):
    points = snap(unit_vectors(5, dimension=dimension), precision=e)
    write_points(tmp_path / "points.txt", points)
    lines = (tmp_path / "points.txt").read_text().splitlines()
    assert [list(map(Fraction, line.split())) for line in lines] == points.to_fractions().tolist()
    assert read_points(tmp_path / "points.txt", kind="rational") == points
    write_points(tmp_path / "points.bin", points)
    assert read_points(tmp_path / "points.bin") == points


def test_tables(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("a,1,2\nb,95,4\nc,5,6\n")
    with pytest.raises(ValueError, match="line 2"):
        read_points(path, kind="geo", columns=[2, 3])
    with pytest.warns(UserWarning, match="line 2"):
        points = read_points(path, kind="geo", columns=[2, 3], skip_invalid=True)
    assert points == snap(lat=[1, 5], lon=[2, 6])
    with pytest.warns(UserWarning, match="no points"):
        write_points(tmp_path / "none.bin", snap([]))
        assert len(read_points(tmp_path / "none.bin")) == 0


def triangles(mesh):
    return {frozenset(map(tuple, face)) for face in mesh.points.to_fractions()[mesh.simplices]}


@pytest.mark.parametrize("e", [31, 50, 80])
def test_triangulations(tmp_path, e):
    mesh = Triangulation(unit_vectors(30), constraints=[[0, 1], [2, 3]], precision=e)
    mesh.write(tmp_path / "a.mesh")
    again = ratsphere.read_triangulation(tmp_path / "a.mesh")
    assert triangles(again) == triangles(mesh)
    assert len(again.constrained_edges) == len(mesh.constrained_edges) >= 2
    mesh.write(tmp_path / "a.txt", format="obj")
    assert (tmp_path / "a.txt").read_text().count("\nf ") == len(mesh.simplices)


def test_regions(tmp_path):
    boxes = [box(0, 0, 1, 1), box(179, 0, -179, 1)]
    properties = [{"name": 'ä"', "n": np.int64(3)}, {"name": None, "n": [1.5]}]
    ratsphere.write_regions(tmp_path / "a.json", boxes, properties=properties)
    features = json.loads((tmp_path / "a.json").read_text("utf-8"))["features"]
    assert [feature["properties"] for feature in features] == properties
    sizes = [shapely.geometry.shape(feature["geometry"]).area for feature in features]
    assert sizes == pytest.approx([1, 2], abs=1e-3)
    regions, read = ratsphere.read_regions(tmp_path / "a.json")
    assert read == properties and np.allclose(ratsphere.area(regions), ratsphere.area(boxes))
    ratsphere.write_regions(tmp_path / "a.wkt", boxes)
    regions, _ = ratsphere.read_regions(tmp_path / "a.wkt", rules=Rules(oriented=True))
    assert regions == [Region(each) for each in boxes]


def test_a_frames_columns_are_written(tmp_path):
    columns = {"day": pd.to_datetime(["2020-01-02", None]), "size": [np.nan, 2.5]}
    frame = geopandas.GeoDataFrame(columns, geometry=[shapely.box(0, 0, 1, 1)] * 2)
    ratsphere.write_regions(tmp_path / "a.geojson", frame)
    expected = [{"day": "2020-01-02T00:00:00", "size": None}, {"day": None, "size": 2.5}]
    assert ratsphere.read_regions(tmp_path / "a.geojson")[1] == expected


def test_pictures(tmp_path):
    def longer_side(png):
        assert png.startswith(b"\x89PNG")
        return np.frombuffer(png[16:24], ">u4").max()

    mesh, path = Triangulation(unit_vectors(30)), tmp_path / "a.png"
    for shown in mesh, Region(box(0, 0, 1, 1)), ratsphere.SphericalVoronoi(unit_vectors(30)):
        assert longer_side(shown._repr_png_()) == 480
    mesh.write(path, size=64, center_lat=0, center_lon=120, zoom=2)
    assert longer_side(path.read_bytes()) == 64


def test_a_failure_leaves_the_file(tmp_path):
    mesh, path = Triangulation(np.eye(3)), tmp_path / "a.png"
    path.write_text("old")
    for options in dict(zoom=-1), dict(format="pdf"), dict(format="obj", size=99):
        with pytest.raises(ValueError):
            mesh.write(path, **options)
    with pytest.raises(ValueError, match="properties, row 1"):
        ratsphere.write_regions(path, [box(0, 0, 1, 1)] * 2, properties=[{}])
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]
    for read in read_points, ratsphere.read_regions, ratsphere.read_triangulation:
        with pytest.raises(FileNotFoundError):
            read(tmp_path / "missing")


def test_a_line_in_a_file_of_regions_is_empty(tmp_path):
    (tmp_path / "mixed.wkt").write_text("POLYGON ((0 0, 1 0, 0 1, 0 0))\nLINESTRING (0 0, 1 1)\n")
    with pytest.warns(UserWarning, match="mixed.wkt: points and lines.*row 1"):
        regions, _ = ratsphere.read_regions(tmp_path / "mixed.wkt")
    assert [region.is_empty for region in regions] == [False, True]
