"""Hulls in any dimension beside Qhull, in processor seconds on one thread. It needs a release build.

With the argument `large`, it also runs ten times the sizes. Memory is measured on Linux.
"""

import itertools
import re
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import scipy.spatial
from numpy.typing import NDArray

import ratsphere

Floats = NDArray[np.float64]


def unit(vectors: Floats) -> Floats:
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def uniform(count: int, dimension: int) -> Floats:
    return unit(np.random.default_rng(1).normal(size=(count, dimension)))


def euler_grid(steps: int) -> Floats:
    turn = np.linspace(0, 2 * np.pi, steps, endpoint=False)
    angles = list(itertools.product(turn, (turn[::2] + turn[1]) / 2, turn))
    return np.asarray(scipy.spatial.transform.Rotation.from_euler("ZYZ", angles).as_quat())


def seconds(call: Callable[[], object]) -> float:
    start = time.process_time()
    call()
    return time.process_time() - start


def arrays(points: Floats) -> tuple[NDArray[np.int64], ...]:
    hull = ratsphere.SphericalDelaunay(points)
    return hull.simplices, hull.neighbors, hull.representatives


def resident(field: str) -> int:
    return 1024 * int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0])


def peak_over_arrays(points: Floats) -> float:
    Path("/proc/self/clear_refs").write_text("5")
    before = resident("VmRSS")
    size = points.nbytes + sum(array.nbytes for array in arrays(points))
    return (resident("VmHWM") - before) / size


def row(name: str, points: Floats, target: str = "", with_qhull: bool = True) -> None:
    ours = min(seconds(lambda: arrays(points)) for _ in range(3 if target else 1))
    theirs = seconds(lambda: scipy.spatial.ConvexHull(points)) if with_qhull else np.nan
    with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
        memory = fresh.submit(peak_over_arrays, points).result()
    figures = f"{ours:.3f} | {theirs:.2f} | {ours / theirs:.3f} | {target} | {memory:.2f}"
    print(f"| {points.shape[1]} | {len(points):,} {name} | {figures} |", flush=True)


def main() -> None:
    print("| coordinates | points | seconds | Qhull | ratio | target | memory |")
    for dimension, count, target in (2, 200_000, "0.05"), (4, 100_000, "0.25"), (6, 3000, "0.5"):
        row("uniform", uniform(count, dimension), target)
        if "large" in sys.argv:
            row("uniform", uniform(10 * count, dimension), with_qhull=False)
    row("uniform", uniform(200, 8))
    row("with each ten times", np.tile(uniform(10_000, 4), (10, 1)))
    row("within 1e-6", unit(uniform(100_000, 4) * 1e-6 + [1, 2, 3, 4]), with_qhull=False)
    row("on a great sphere", np.pad(uniform(100_000, 3), [(0, 0), (0, 1)]), with_qhull=False)
    row("of a grid of Euler angles", euler_grid(40))
    row("of a hypercube", unit(np.array(list(itertools.product([-1.0, 1.0], repeat=8)))))
    diagram = ratsphere.SphericalVoronoi(uniform(100_000, 4))
    corners, volumes = seconds(lambda: diagram.vertices), seconds(diagram.calculate_areas)
    print(f"100,000 cells on S³: corners in {corners:.2f} s, volumes in {volumes:.2f} s")


if __name__ == "__main__":
    main()
