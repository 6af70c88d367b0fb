"""Join two GeoParquet tables on a local Dask cluster, and lose a worker midway.

    python dask_join.py [PARTITIONS ROWS_OF_EACH MEGABYTES_A_WORKER]

Each row carries two kilobytes of random notes, so the tables are large for their rows.
"""

import sys
import tempfile
import time
from pathlib import Path

import dask_geopandas
import geopandas
import numpy as np
import pandas as pd
import shapely
from distributed import Client, LocalCluster

import ratsphere.dask  # noqa: F401

METRES = 3000


def sites(name: str, part: int, rows: int) -> geopandas.GeoDataFrame:
    """A tenth of them are in one country, and the rest anywhere."""
    rng = np.random.default_rng([part, len(name)])
    lon, lat = rng.uniform(-180, 180, rows), np.degrees(np.arcsin(rng.uniform(-1, 1, rows)))
    lon[::10], lat[::10] = lon[::10] / 20 + 10, lat[::10] / 10 + 50
    columns = {
        name: part * rows + np.arange(rows),
        f"{name}_notes": [rng.bytes(1000).hex() for _ in lon],
    }
    return geopandas.GeoDataFrame(columns, geometry=shapely.points(lon, lat), crs=4326)


def pairs_of(table: pd.DataFrame) -> np.ndarray:
    return np.sort(table["ship"].to_numpy() * 2**32 + table["station"].to_numpy())


def join(folder: Path, workers: int, megabytes: int, kills: bool) -> tuple[np.ndarray, float]:
    options = {"threads_per_worker": 1, "memory_limit": f"{megabytes}MB", "dashboard_address": None}
    with LocalCluster(n_workers=workers, **options) as cluster, Client(cluster) as client:
        start = time.perf_counter()
        ships, stations = (
            dask_geopandas.read_parquet(folder / name) for name in ("ship", "station")
        )
        joined = ships.sphere.sjoin(stations, predicate="dwithin", distance=METRES)
        future = client.compute(joined[["ship", "station"]])
        if kills:
            time.sleep((time.perf_counter() - start) / 2)
            cluster.workers[0].process.process._process.kill()
        return pairs_of(future.result()), time.perf_counter() - start


def main() -> None:
    parts, rows, megabytes = map(int, sys.argv[1:] or (3, 2000, 1000))
    with tempfile.TemporaryDirectory() as name:
        folder, bare = Path(name), []
        for table in "ship", "station":
            (folder / table).mkdir()
            for part in range(parts):
                sites(table, part, rows).to_parquet(folder / table / f"{part:04}.parquet")
            bare.append(geopandas.read_parquet(folder / table, columns=[table, "geometry"]))
        size = sum(path.stat().st_size for path in folder.glob("*/*")) / 1e6
        expected = pairs_of(bare[0].sphere.sjoin(bare[1], predicate="dwithin", distance=METRES))
        print(f"{size:.0f} MB of GeoParquet, {megabytes} MB a worker, {len(expected)} pairs")
        for workers, kills in [(2, True)] + [(2, False), (1, False)] * (len(sys.argv) > 1):
            found, seconds = join(folder, workers, megabytes, kills)
            assert len(found) > 0 and np.array_equal(found, expected)
            print(f"{workers} workers{', one killed' * kills}: the same pairs in {seconds:.1f} s")


if __name__ == "__main__":
    main()
