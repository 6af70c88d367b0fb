"""The errors and CPU seconds of interpolation between stations, beside stripy's in the same run."""

import time

import numpy as np
import stripy

import ratsphere

FIELDS = {
    "z(x² − y²)": lambda x, y, z: z * (x * x - y * y),
    "exp(x + y + z)": lambda x, y, z: np.exp(x + y + z),
    "sin 20x · cos 15y": lambda x, y, z: np.sin(20 * x) * np.cos(15 * y),
}


def uniform(count, seed):
    vectors = np.random.default_rng(seed).normal(size=(count, 3))
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def radians(vectors):
    return np.arctan2(vectors[:, 1], vectors[:, 0]), np.arcsin(vectors[:, 2])


stations, queries = uniform(10_000, 1), uniform(100_000, 2)
ours, theirs = ratsphere.Triangulation(stations), stripy.sTriangulation(*radians(stations))
METHODS = {
    "linear": lambda values: ours.interpolate(values, queries),
    "cubic": lambda values: ours.interpolate(values, queries, method="cubic"),
    "stripy's cubic": lambda values: theirs.interpolate(*radians(queries), values, order=3)[0],
}

print("| field | method | root mean square error | NaN | seconds |")
for name, field in FIELDS.items():
    for method, interpolate in METHODS.items():
        start = time.process_time()
        errors = interpolate(field(*stations.T)) - field(*queries.T)
        seconds, error = time.process_time() - start, np.sqrt(np.nanmean(errors**2))
        print(f"| {name} | {method} | {error:.2e} | {np.isnan(errors).sum()} | {seconds:.2f} |")
