"""Seeded inputs, and plain formulas to check against."""

import numpy as np


def unit_vectors(count, seed=1, dimension=3):
    vectors = np.random.default_rng(seed).normal(size=(count, dimension))
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def vectors_of(lat, lon):
    lat, lon = np.broadcast_arrays(np.radians(lat), np.radians(lon))
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)


def box(west, south, east, north):
    corners = [(west, south), (east, south), (east, north), (west, north), (west, south)]
    return f"POLYGON (({', '.join(f'{x} {y}' for x, y in corners)}))"


def star(rng, lon, lat, corners=12):
    """A simple ring, as longitudes and latitudes."""
    angles = np.linspace(0, 2 * np.pi, corners, endpoint=False)
    radii = rng.uniform(2, 6, corners)
    return np.column_stack([lon + radii * np.cos(angles), lat + radii * np.sin(angles)])
