"""Whole calls on one thread, each beside its peer in the same run. It needs a release build.

Name groups as arguments to run only those: snap, voronoi, nearest, regions.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import scipy.spatial
import shapely

import ratsphere

MILLION = 1_000_000
MANIFEST = Path(__file__).parents[1] / "Cargo.toml"


def timed(call):
    def seconds():
        start = time.perf_counter()
        result = call()
        elapsed = time.perf_counter() - start
        del result
        return elapsed

    return seconds


def row(work, ours, peer, rounds, target=""):
    """The least of several rounds, in which the two take turns. It returns the peer's."""
    own, other = np.min([(ours(), peer()) for _ in range(rounds)], axis=0)
    cells = work, f"{1e3 * own:.1f}", f"{1e3 * other:.1f}", f"{own / other:.3f}", target
    print("|", " | ".join(map(str, cells)), "|", flush=True)
    return other


def uniform(count, seed):
    rng = np.random.default_rng(seed)
    return np.degrees(np.arcsin(rng.uniform(-1, 1, count))), rng.uniform(-180, 180, count)


def city(count, seed):
    rng = np.random.default_rng(seed)
    return rng.uniform(48.6, 48.9, count), rng.uniform(9.0, 9.4, count)


def inexact(lat, lon):
    lat, lon = np.radians(lat), np.radians(lon)
    cosine = np.cos(lat)
    return np.column_stack([cosine * np.cos(lon), cosine * np.sin(lon), np.sin(lat)])


def snap():
    def compare(work, lat, lon, target="", precision=31):
        ours = timed(lambda: ratsphere.snap(lat=lat, lon=lon, precision=precision).numerators)
        row(f"snap {work}", ours, timed(lambda: inexact(lat, lon)), 9, target)

    lat, lon = uniform(MILLION, 1)
    compare("1M degrees", lat, lon, 0.5)
    compare("1M degrees in one city", *city(MILLION, 1))
    compare("1M degrees, strided", *np.column_stack([lat, lon]).T)
    compare("1M degrees, float32", lat.astype(np.float32), lon.astype(np.float32))
    compare("10,000 degrees", lat[:10_000], lon[:10_000])
    compare("100,000 degrees at e = 53, to Python integers", lat[:100_000], lon[:100_000], "", 53)


def voronoi():
    def areas(diagram_of, points):
        def call():
            # At its default threshold, SciPy refuses these points as duplicates.
            diagram = diagram_of(points, threshold=1e-9)
            return diagram.vertices, diagram.calculate_areas()

        return timed(call)

    def compare(work, points, target=""):
        ours, peer = (areas(each.SphericalVoronoi, points) for each in (ratsphere, scipy.spatial))
        return row(f"`SphericalVoronoi` of {work}", ours, peer, 3, target)

    def with_regions():
        diagram = ratsphere.SphericalVoronoi(points)
        return diagram.vertices, diagram.calculate_areas(), diagram.regions

    def from_degrees():
        diagram = ratsphere.SphericalVoronoi(ratsphere.snap(lat=lat, lon=lon))
        return diagram.vertices, diagram.calculate_areas()

    lat, lon = uniform(MILLION, 1)
    points = inexact(lat, lon)
    seconds = compare("1M points", points, 0.06)
    row("the same, and reading `regions`", timed(with_regions), lambda: seconds, 2)
    row("the same from `snap`, at e = 31", timed(from_degrees), lambda: seconds, 3)
    grid = inexact(*(axis.ravel() for axis in np.mgrid[-89.5:90, 0:360]))
    for work, few in ("10,000 points", points[:10_000]), ("a 1° grid", grid):
        compare(work, few)


def nearest():
    def compare(work, sites, queries, target=""):
        sites, queries = inexact(*sites), inexact(*queries)
        mesh, tree = ratsphere.Triangulation(sites), scipy.spatial.cKDTree(sites)
        ours, peer = timed(lambda: mesh.nearest(queries)), timed(lambda: tree.query(queries))
        row(f"`nearest`, {work}", ours, peer, 3, target)

    compare("1M queries, 1M points", uniform(MILLION, 1), uniform(MILLION, 2), 0.3)
    compare("1M queries, 10,000 points", uniform(10_000, 1), uniform(MILLION, 2))
    compare("1M queries, 1M points in one city", city(MILLION, 1), city(MILLION, 2))
    compare("10,000 queries, 1M points", uniform(MILLION, 1), uniform(10_000, 2))


def polygons(count, corners, shift=0.0):
    lat, lon = uniform(count, 1)
    angles = np.linspace(0, 2 * np.pi, corners, endpoint=False)
    ring = (1 + 0.2 * np.sin(7 * angles)) * np.array([np.cos(angles), np.sin(angles)])
    centres = np.column_stack([0.9 * lon, 0.8 * lat])[:, np.newaxis]
    return shapely.polygons(centres + (ring.T + shift) * 30 / np.sqrt(count))


def grid(step):
    return ratsphere.Grid(lat=np.arange(-90, 90 + step, step), lon=np.arange(0, 360 + step, step))


def regions():
    def compare(work, case, call, *operands, target=1.3):
        with tempfile.TemporaryDirectory() as folder:
            paths = [Path(folder, name) for name in "ab"]
            for path, shapes in zip(paths, [*operands, [], []], strict=False):
                path.write_text("\n".join(shapely.to_wkt(shapes, rounding_precision=-1)))
            cargo = ["cargo", "run", "-q", "--release", "--manifest-path", MANIFEST]
            command = [*cargo, "--example", "regions_in_rust", "--", case, *paths]

            def rust():
                return float(subprocess.check_output(command))

            wkb = [shapely.to_wkb(shapes) for shapes in operands]
            row(f"`{case}` of {work}", timed(lambda: call(*wkb)), rust, 3, target)
            if operands:
                row("the same with shapely", timed(lambda: call(*operands)), rust, 3, target)

    large, small = polygons(2000, 100), polygons(50_000, 4)
    compare("2,000 100-gons in WKB", "repair", ratsphere.repair, large)
    compare("50,000 quadrilaterals in WKB", "repair", ratsphere.repair, small)
    compare("50,000 quadrilaterals in WKB", "area", ratsphere.area, small)
    others = polygons(2000, 100, 0.5)
    compare("2,000 pairs of 100-gons in WKB", "intersection", ratsphere.intersection, large, others)
    compare("2,000 100-gons in WKB", "union_all", ratsphere.union_all, large)
    compare("a 0.25° and a 1° grid", "overlaps", lambda: ratsphere.overlaps(grid(0.25), grid(1)))


if __name__ == "__main__":
    groups = {group.__name__: group for group in (snap, voronoi, nearest, regions)}
    print("| work | ms | the peer's ms | ratio | target |\n|---|---|---|---|---|")
    for name in sys.argv[1:] or groups:
        groups[name]()
