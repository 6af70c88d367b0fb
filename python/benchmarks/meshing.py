"""Quality meshes beside JIGSAW, in processor seconds on one thread. It needs a release build.

    meshing.py COAST.geojson [jigsaw] [scaling]

`jigsaw` needs that program on the PATH. Both get the same spacing, and one function measures the
angles and the quality of both. `scaling` needs Linux and 3 GB.
"""

import json
import re
import resource
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import scipy.spatial
import shapely
from numpy.typing import NDArray

import ratsphere

Floats = NDArray[np.float64]
Raster = tuple[Floats, Floats, Floats]

RADIUS = 6_371_008.8


def shapes(vertices: Floats, faces: NDArray[np.int64]) -> str:
    sides = np.roll(vertices[faces], -1, axis=1) - vertices[faces]
    squares = (sides**2).sum(2)
    products = -(sides * np.roll(sides, 1, axis=1)).sum(2)
    angles = np.degrees(np.arccos(products / np.sqrt(squares * np.roll(squares, 1, axis=1))))
    areas = np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1) / 2
    quality = (4 * np.sqrt(3) * areas / squares.sum(1)).mean()
    return f"{len(vertices):,} | {angles.min():.1f}° to {angles.max():.1f}° | {quality:.4f}"


def graded(land: ratsphere.Region) -> Raster:
    """From 30 km at the coast to 240 km, at a slope of 0.1."""
    outline = shapely.segmentize(shapely.geometry.shape(land).boundary, 0.05)
    lon, lat = shapely.get_coordinates(outline).T
    is_coast = (np.abs(lon) < 180) & (lat > -89)
    coast = scipy.spatial.cKDTree(ratsphere.snap(lat=lat[is_coast], lon=lon[is_coast]).to_floats())
    lat, lon = np.linspace(-90, 90, 721), np.linspace(-180, 180, 1441)
    nodes = ratsphere.snap(lat=np.repeat(lat, len(lon)), lon=np.tile(lon, len(lat))).to_floats()
    chords = coast.query(nodes, distance_upper_bound=0.4)[0].reshape(len(lat), len(lon))
    return lat, lon, np.minimum(30e3 + 0.1 * RADIUS * chords, 240e3)


def jigsaw(spacing: float | Raster, iterations: int) -> tuple[float, str]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        settings = ["GEOM_FILE=sphere.msh", "MESH_FILE=out.msh", "MESH_DIMS=2", "NUMTHREAD=1"]
        settings += ["HFUN_SCAL=absolute", "HFUN_HMIN=0", f"OPTM_ITER={iterations}"]
        (folder / "sphere.msh").write_text("MSHID=3;ELLIPSOID-MESH\nRADII=6371;6371;6371\n")
        if isinstance(spacing, float):
            settings += [f"HFUN_HMAX={spacing / 1e3}"]
        else:
            settings += ["HFUN_HMAX=1000", "HFUN_FILE=spacing.msh"]
            lines = ["MSHID=3;ELLIPSOID-GRID", "NDIMS=2"]
            for number, axis in (1, spacing[1]), (2, spacing[0]):
                lines += [f"COORD={number};{len(axis)}", *map(str, np.radians(axis))]
            lines += [f"VALUE={spacing[2].size};1", *map(str, spacing[2].T.ravel() / 1e3)]
            (folder / "spacing.msh").write_text("\n".join(lines) + "\n")
        (folder / "run.jig").write_text("\n".join(settings) + "\n")
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        subprocess.run(["jigsaw", "run.jig"], cwd=folder, check=True, capture_output=True)
        seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
        text = (folder / "out.msh").read_text()

    def section(title: str) -> Floats:
        rows = re.findall(rf"{title}=\d+\n([^A-Z]*)", text)[0].splitlines()
        return np.array([row.split(";")[:3] for row in rows], float)

    return seconds, shapes(section("POINT"), section("TRIA3").astype(np.int64))


def compare(land: ratsphere.Region) -> None:
    cases = [("75 km", 75e3, False), ("75 km", 75e3, True), ("30 to 240 km", graded(land), True)]
    for name, spacing, optimize in cases:
        start = time.process_time()
        mesh = ratsphere.mesh(spacing=spacing, optimize=optimize)
        ours, own = time.process_time() - start, shapes(mesh.vertices, mesh.simplices)
        theirs, other = jigsaw(spacing, 4 * optimize)
        print(f"| {name}{', optimised' * optimize} | ratsphere | {own} | {ours:.2f} |")
        print(f"| | JIGSAW | {other} | {theirs:.2f} | ratio {ours / theirs:.3f}", flush=True)


def resident(field: str) -> int:
    return 1024 * int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0])


def cost(count: int, optimize: bool) -> str:
    before, start = resident("VmRSS"), time.process_time()
    mesh = ratsphere.mesh(spacing=RADIUS * np.sqrt(14.5 / count), optimize=optimize)
    seconds, peak = time.process_time() - start, resident("VmHWM") - before
    return f"| {len(mesh.points):,} | {optimize} | {seconds:.2f} | {peak / len(mesh.points):.0f} |"


def scaling() -> None:
    print("| vertices | optimised | seconds | bytes a vertex |")
    for optimize in False, True:
        for count in 10**6, 10**7:
            with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
                print(fresh.submit(cost, count, optimize).result(), flush=True)


if __name__ == "__main__":
    if "jigsaw" in sys.argv:
        compare(ratsphere.Region(json.loads(Path(sys.argv[1]).read_text())))
    if "scaling" in sys.argv:
        scaling()
