"""Regridding weights on one thread, each beside its peer in the same run, in CPU seconds.

It needs a release build, `cdo`, and exactextract. Name groups as arguments to run only those:
weights, zones, fields, memory, large. `zones` needs `--countries`, a file of polygons.
"""

import argparse
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import scipy.spatial
import xarray as xr

from ratsphere import Grid, Regridder, Rules, area

# In steradians.
LUXEMBOURG = 6.4e-5


def cpu_seconds(call):
    def now():
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.process_time() + children.ru_utime + children.ru_stime

    start = now()
    result = call()
    elapsed = now() - start
    del result
    return elapsed


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def compare(work, ours, peer, target="", rounds=3):
    own, other = np.min([(cpu_seconds(ours), cpu_seconds(peer)) for _ in range(rounds)], axis=0)
    row(work, f"{own:.3f}", f"{other:.3f}", f"{own / other:.3f}", target)


def lat_lon(step):
    """The grid that CDO calls global_STEP."""
    rows = round(180 / step)
    return Grid(lat=np.linspace(-90, 90, rows + 1), lon=np.linspace(-180, 180, 2 * rows + 1))


def degrees(vectors):
    x, y, z = np.moveaxis(vectors, -1, 0)
    return np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))


def mesh_of(corners):
    lat, lon = degrees(corners)
    return Grid(lat=lat[np.newaxis], lon=lon[np.newaxis])


def hexagons(count, is_shuffled=False):
    """The corners of the Voronoi cells of a tilted Fibonacci lattice."""
    z, angle = 1 - (2 * np.arange(count) + 1) / count, np.arange(count) * np.pi * (3 - 5**0.5)
    sites = np.column_stack(
        [np.sqrt(1 - z * z) * np.cos(angle), z, np.sqrt(1 - z * z) * np.sin(angle)]
    )
    if is_shuffled:
        np.random.default_rng(1).shuffle(sites)
    diagram = scipy.spatial.SphericalVoronoi(sites)
    diagram.sort_vertices_of_regions()
    most = max(map(len, diagram.regions))
    corners = diagram.vertices[[own + own[-1:] * (most - len(own)) for own in diagram.regions]]
    is_clockwise = np.linalg.det(corners[:, :3]) < 0
    corners[is_clockwise] = corners[is_clockwise, ::-1]
    return corners


def cubed_sphere(side):
    lines = np.tan(np.linspace(-np.pi / 4, np.pi / 4, side + 1))
    lines[[0, -1]] = -1, 1
    x, y = np.meshgrid(lines, lines)
    nodes = np.stack([x, y, np.ones_like(x)], axis=-1)
    face = np.stack([nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, 1:], nodes[1:, :-1]], axis=2)
    faces = [np.roll(own, axis, -1) for own in (face, -face[:, :, ::-1]) for axis in range(3)]
    return np.reshape(faces, (-1, 4, 3))


def write_mesh(path, corners):
    variables = {}
    places = zip(degrees(corners.mean(axis=1)), degrees(corners), strict=True)
    for name, end, (centres, bounds) in zip(("lat", "lon"), ("north", "east"), places, strict=True):
        variables[name] = "cell", centres, {"units": f"degrees_{end}", "bounds": f"{name}_bnds"}
        variables[f"{name}_bnds"] = ("cell", "corner"), bounds, {}, {"coordinates": None}
    dataset = xr.Dataset(variables | {"field": ("cell", np.ones(len(corners)))})
    dataset.set_coords(["lat", "lon"]).to_netcdf(path)


def weights(_):
    with tempfile.TemporaryDirectory() as folder:

        def cdo(*arguments):
            subprocess.run(["cdo", "-s", "-P", "1", *arguments], cwd=folder, check=True)

        cells = {"0.25": lat_lon(0.25), "1": lat_lon(1)}
        for step in cells:
            cdo("-f", "nc", f"const,1,global_{step}", f"{step}.nc")
        for name, corners in [
            ("hexagons", hexagons(160_000)),
            ("shuffled", hexagons(160_000, is_shuffled=True)),
            ("cube", cubed_sphere(163)),
        ]:
            write_mesh(Path(folder, f"{name}.nc"), corners)
            cells[name] = mesh_of(corners)
        for work, source, target, most in [
            ("0.25° to 1°", "0.25", "1", 0.05),
            ("0.25° to 160,000 hexagons", "0.25", "hexagons", 0.2),
            ("160,000 hexagons to 0.25°", "hexagons", "0.25", ""),
            ("a cubed sphere of 159,414 cells to the hexagons", "cube", "hexagons", 0.25),
            ("the same, with the hexagons in random order", "cube", "shuffled", 0.25),
        ]:
            compare(
                work,
                lambda a=cells[source], b=cells[target]: Regridder(a, b).weights,
                lambda a=source, b=target: cdo(f"gencon,{b}.nc", f"{a}.nc", "weights.nc"),
                most,
                rounds=2,
            )


def zones(options):
    import geopandas
    from exactextract import exact_extract
    from exactextract.raster import NumPyRasterSource

    frame = geopandas.read_file(options.countries)[["geometry"]]
    small = frame.iloc[[np.abs(area(frame) - LUXEMBOURG).argmin()]]
    for work, polygons, step, rules, most in [
        (f"means over {len(frame)} countries at 0.25°", frame, 0.25, Rules(), 0.5),
        ("the same at 0.05°", frame, 0.05, Rules(), ""),
        ("a country of Luxembourg's size at 0.05°", small, 0.05, Rules(), ""),
    ]:
        grid = lat_lon(step)
        field = np.random.default_rng(1).random(grid.shape)
        raster = NumPyRasterSource(field, -180, -90, 180, 90)
        compare(
            work,
            lambda g=grid, p=polygons, r=rules, f=field: Regridder(g, p, rules=r)(f),
            lambda r=raster, p=polygons: exact_extract(r, p, "mean"),
            most,
            rounds=5,
        )


def fields(_):
    regridder = Regridder(lat_lon(0.25), lat_lon(1))
    values, matrix = np.random.default_rng(1).random((50, 720, 1440)), regridder.weights
    compare(
        "50 fields from 0.25° to 1°, against SciPy's product, which skips no NaN",
        lambda: regridder(values),
        lambda: [matrix @ field.ravel() for field in values],
    )


def status_bytes(name):
    lines = Path("/proc/self/status").read_text().splitlines()
    return 1024 * int(next(line for line in lines if line.startswith(name)).split()[1])


def measure_memory(work, *sides):
    """In a process of its own, so that no freed memory is used again. It needs Linux."""
    grids = [
        Grid(**np.load(side)) if side.endswith(".npz") else lat_lon(float(side)) for side in sides
    ]
    Regridder(lat_lon(90), lat_lon(90)).weights.sum()
    Path("/proc/self/clear_refs").write_text("5")
    before, start = status_bytes("VmRSS"), time.process_time()
    regridder = Regridder(*grids)
    matrix, seconds = regridder.weights, time.process_time() - start
    peak = status_bytes("VmHWM") - before
    size = matrix.data.nbytes + matrix.indices.nbytes + matrix.indptr.nbytes
    error = max(
        np.abs(regridder.overlaps.sum(axis=axis) / areas.ravel() - 1).max()
        for axis, areas in enumerate([regridder.source_areas, regridder.target_areas])
    )
    row(work, f"{seconds:.2f}", f"{size / 1e6:.0f}", f"{peak / size:.2f}", f"{error:.0e}")


def memory_rows(meshes, cases):
    row("weights", "seconds", "matrix, MB", "peak memory beyond the corners, in matrices", "sums")
    with tempfile.TemporaryDirectory() as folder:
        for name, corners in meshes.items():
            lat, lon = degrees(corners[np.newaxis])
            np.savez(Path(folder, name), lat=lat, lon=lon)
        for case in cases:
            script = Path(__file__).resolve()
            subprocess.run([sys.executable, script, "--measure", *case], cwd=folder, check=True)


def memory(_):
    memory_rows(
        {"hexagons": hexagons(160_000), "cube": cubed_sphere(163)},
        [
            ("0.25° to 1°", "0.25", "1"),
            ("0.25° to 160,000 hexagons", "0.25", "hexagons.npz"),
            ("160,000 hexagons to 0.25°", "hexagons.npz", "0.25"),
            ("a cubed sphere to the hexagons", "cube.npz", "hexagons.npz"),
        ],
    )


def large(_):
    memory_rows(
        {"fine": cubed_sphere(660), "coarse": cubed_sphere(511)[:, :, ::-1] @ TILT},
        [
            ("0.05° to a cubed sphere of 2.6M cells", "0.05", "fine.npz"),
            ("the same, back", "fine.npz", "0.05"),
            ("that mesh to a tilted one of 1.6M cells", "fine.npz", "coarse.npz"),
        ],
    )


TILT = np.array([[2, 3, 6], [3, -6, 2], [6, 2, -3]]) / 7
GROUPS = {group.__name__: group for group in (weights, zones, fields, memory, large)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*")
    parser.add_argument("--countries")
    parser.add_argument("--measure", nargs=3, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.measure:
        sys.exit(measure_memory(*options.measure))
    for name in options.groups or [name for name in GROUPS if name != "zones" or options.countries]:
        GROUPS[name](options)
