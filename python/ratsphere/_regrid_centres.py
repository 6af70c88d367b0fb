"""The bounds of cells of which a file gives only the centres."""

import numpy as np

from ._arrays import Floats
from ._regrid_cells import MeshCells, cells_between_nodes, degrees_of, pairs_of, vectors_of

# A step this many times both of its neighbours parts two pieces of a grid.
GAP = 3

# In steps. The last line of a Gaussian grid falls short of the pole by 0.27.
NEAR_POLE = 0.4
NEAR_FULL_TURN = 0.1


def lines_between(name: str, centres: Floats) -> Floats:
    """Halfway between rising centres, and as far again at each end."""
    steps = np.diff(centres)
    problem = None
    if not np.isfinite(centres).all():
        problem = "has missing values"
    elif len(centres) < 2:
        problem = "has fewer than two values"
    elif (steps == 0).any():
        problem = "repeats a value"
    elif (steps[1:-1] > GAP * np.maximum(steps[:-2], steps[2:])).any():
        problem = "has a gap"
    if problem:
        raise ValueError(f"{name} {problem}, so its cells are not known; give it bounds")
    middles = (centres[:-1] + centres[1:]) / 2
    return np.concatenate([[centres[0] - steps[0] / 2], middles, [centres[-1] + steps[-1] / 2]])


def row_bounds(name: str, centres: Floats) -> Floats:
    order = np.argsort(centres)
    lines = lines_between(name, centres[order])
    for end, inner, pole in (0, 1, -90), (-1, -2, 90):
        if (pole - lines[end]) / (lines[end] - lines[inner]) < NEAR_POLE:
            lines[end] = pole
    bounds = pairs_of(lines)[np.argsort(order)]
    return bounds[:, ::-1] if centres[0] > centres[-1] else bounds


def column_bounds(name: str, centres: Floats) -> Floats:
    """Each column's west and east, in whatever order the columns come."""
    order = np.argsort(centres)
    rising = centres[order]
    steps = np.diff(rising)
    # Sorting a region that spans the seam, such as 350 to 10, puts its two ends side by side.
    if len(steps) > 1 and 0 < rising[0] + 360 - rising[-1] < steps.max() / 1.5:
        if steps.max() > GAP * np.sort(steps)[-2] or steps.max() > 180:
            first = int(steps.argmax()) + 1
            order, rising = np.roll(order, -first), np.roll(rising, -first)
            rising[-first:] += 360
    lines = lines_between(name, rising)
    slack = NEAR_FULL_TURN * np.diff(rising).min()
    if abs(rising[-1] - rising[0] - 360) < slack:
        # The first column comes again as the last, so each stands for half of it.
        lines[0], lines[-1] = rising[0], rising[0] + 360
    elif abs(lines[-1] - lines[0] - 360) < slack:
        lines[-1] = lines[0] + 360
    turns = np.round((rising - centres[order]) / 360)[:, np.newaxis]
    return (pairs_of(lines) - 360 * turns)[np.argsort(order)]


def nodes_along(vectors: Floats, axis: int) -> Floats:
    """Halfway between neighbours. The ends meet if they are about a step apart."""
    vectors = np.moveaxis(vectors, axis, 0)
    step = np.linalg.norm([vectors[1] - vectors[0], vectors[-1] - vectors[-2]], axis=-1).max(axis=0)
    seam = np.linalg.norm(vectors[-1] - vectors[0], axis=-1)
    is_cyclic = len(vectors) > 3 and not (seam > 1.5 * step + 1e-12).any()
    if is_cyclic and (seam > 0.5 * step).any():
        ends = vectors[-1:], vectors[:1]
    else:
        ends = 2 * vectors[:1] - vectors[1:2], 2 * vectors[-1:] - vectors[-2:-1]
    padded = np.concatenate([ends[0], vectors, ends[1]])
    return np.moveaxis((padded[:-1] + padded[1:]) / 2, 0, axis)


def curvilinear_cells(name: str, lat: Floats, lon: Floats) -> MeshCells:
    """Each corner is the mean of four centres in space, so poles and seams need no care."""
    if lat.ndim < 2 or min(lat.shape[-2:]) < 2:
        raise ValueError(
            f"{name} has centres but no corners, so its cells are not known; give it bounds. "
            "For stations, use Triangulation.interpolate or SphericalVoronoi"
        )
    return cells_between_nodes(*degrees_of(nodes_along(nodes_along(vectors_of(lat, lon), -2), -3)))
