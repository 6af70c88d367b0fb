import pickle
import re
import subprocess
import sys
from pathlib import Path

import meshio
import numpy as np
import pytest
import shapely
import xarray
from support import box

from ratsphere import Region, area, mesh, snap

RADIUS = 6_371_008.8
FRAME = "POLYGON ((0 0, 20 0, 20 20, 0 20, 0 0), (5 5, 12 5, 12 12, 5 12, 5 5))"


def sides(result):
    corners = result.vertices[result.simplices]
    return np.roll(corners, -1, axis=1) - corners


def angles(result):
    units = sides(result) / np.linalg.norm(sides(result), axis=2, keepdims=True)
    return np.degrees(np.arccos(-(units * np.roll(units, 1, axis=1)).sum(2)))


def mean_quality(result):
    u = sides(result)
    return (
        12**0.5 * np.linalg.norm(np.cross(u[:, 0], u[:, 1]), axis=1) / (u**2).sum((1, 2))
    ).mean()


def by_latitude(lat, lon):
    return 200e3 + 4e3 * np.abs(lat)


def test_the_sphere_at_75_km():
    plain, optimized = mesh(spacing=75e3), mesh(spacing=75e3, optimize=True)
    assert 100_000 < len(plain.vertices) < 110_000
    assert angles(plain).min() > 30.4 and mean_quality(plain) > 0.993
    assert 43.7 < angles(optimized).min() and angles(optimized).max() < 81.6
    assert mean_quality(optimized) > 0.997
    shortest = np.linalg.norm(sides(plain), axis=2).min() * RADIUS
    assert plain.statistics["shortest_edge"] == pytest.approx(shortest, rel=1e-4)


LAT, LON = np.linspace(90, -90, 19), np.arange(0, 360, 10)
VALUES = by_latitude(*np.meshgrid(LAT, LON, indexing="ij"))


@pytest.mark.parametrize(
    "options",
    [
        {"spacing": by_latitude},
        {"spacing": (LAT, LON, VALUES)},
        {"spacing": xarray.DataArray(VALUES.T, {"longitude": LON, "latitude": LAT})},
        {
            "spacing": 1e6,
            "coast": "LINESTRING (0 0, 120 0, -120 0, 0 0)",
            "coast_spacing": 200e3,
            "slope": 4e3 / np.radians(RADIUS),
        },
    ],
)
def test_each_kind_of_spacing(options):
    result = mesh(**options)
    wanted = by_latitude(result.points.lat, result.points.lon)
    assert np.allclose(result.spacing, wanted, rtol=0.08)
    shares = np.linalg.norm(sides(result), axis=2) * RADIUS / wanted[result.simplices]
    assert abs(shares.mean() - 1) < 0.07 and shares.max() < 1.6 and angles(result).min() > 30


def test_bad_spacings_are_refused():
    holed = np.ma.masked_less(VALUES, 201e3)
    for spacing in 0, -1.0, np.nan, (LAT, LON, holed), lambda lat, lon: lat * 1e4:
        with pytest.raises(ValueError, match="must be positive"):
            mesh(spacing=spacing)
    with pytest.raises(ValueError, match=r"about 3[3-5]\d{7} vertices"):
        # Each metre of the octant's 30,000 km has 1 / (0.1 * 0.866) vertices behind it.
        mesh("POLYGON ((0 0, 90 0, 0 90, 0 0))", 100e3, coast_spacing=1)
    for spacing in 10, lambda lat, lon: 10:
        with pytest.raises(ValueError, match=r"about 5[89]\d{11} vertices.*max_vertices"):
            mesh(spacing=spacing)
    with pytest.raises(ZeroDivisionError):
        mesh(spacing=lambda lat, lon: 1 / 0)
    with pytest.raises(ValueError, match="shapes"):
        mesh(spacing=(LAT, LON, VALUES.T))
    with pytest.raises(TypeError, match="spacing must be"):
        mesh()


@pytest.mark.parametrize("form", [str, shapely.from_wkt, lambda wkt: shapely.from_wkt(wkt).wkb])
def test_what_is_kept(form):
    kept = [form("LINESTRING (15 2, 17 18)"), {"type": "Point", "coordinates": [2, 3]}]
    with pytest.warns(UserWarning, match="keep: 1 points"):
        result = mesh(FRAME, 200e3, keep=[*kept, form("POINT (8 8)")])
    assert snap(lat=3, lon=2) in list(result.points) and len(result.lines[0]) == 9
    assert angles(result).min() > 25 and len(result.boundaries) == 2
    assert area(result.cells).sum() == pytest.approx(Region(FRAME).area, rel=1e-6)


def test_the_command_and_pickles_give_the_same_file(tmp_path):
    result = pickle.loads(pickle.dumps(mesh(FRAME, 300e3, True, coast_spacing=150e3)))
    result.write(tmp_path / "own.mesh")
    flags = "mesh - --spacing 300km --coast-spacing 150km --optimize".split()
    command = [sys.executable, "-m", "ratsphere", *flags]
    written = subprocess.run(command, input=FRAME.encode(), capture_output=True, check=True).stdout
    assert written == (tmp_path / "own.mesh").read_bytes()


def test_meshio_reads_gmsh_with_its_tags(tmp_path):
    result = mesh(FRAME, 300e3, keep="LINESTRING (15 2, 17 18)")
    result.write(tmp_path / "frame.msh")
    read = meshio.read(tmp_path / "frame.msh")
    assert (read.points == result.vertices).all()
    assert (read.cells_dict["triangle"] == result.simplices).all()
    edges = {
        name: read.cells_dict["line"][s["line"]]
        for name, s in read.cell_sets_dict.items()
        if "line" in s
    }
    assert (edges["boundary_1"][:, 0] == result.boundaries[1]).all()
    assert (edges["line_0"] == result.lines[0]).all()


def test_datasets(tmp_path):
    result = mesh(box(170, 10, -170, 30), 300e3)
    result.to_ugrid().to_netcdf(tmp_path / "ugrid.nc")
    with xarray.open_dataset(tmp_path / "ugrid.nc") as ugrid:
        faces = ugrid[ugrid["mesh"].attrs["face_node_connectivity"]]
        assert faces.dtype == np.int32 and (faces == result.simplices).all()
        assert (ugrid["node_lon"] == result.points.lon).all()
    mpas = result.to_mpas()
    cells, centres = (np.column_stack([mpas[x + k] for x in "xyz"]) for k in ("Cell", "Vertex"))
    radii = np.linalg.norm(cells[mpas["cellsOnVertex"] - 1] - centres[:, None], axis=2)
    assert np.ptp(radii, axis=1).max() < 1e-6 and radii.max() < 300e3
    assert np.allclose(np.linalg.norm(centres, axis=1), mpas.attrs["sphere_radius"])


def test_the_manual(tmp_path, monkeypatch):
    page = (Path(__file__).parents[2] / "docs" / "meshing.md").read_text("utf-8")
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"^```python\n(.*?)^```", page, re.M | re.S)
    assert blocks
    exec("\n".join(blocks), {})
